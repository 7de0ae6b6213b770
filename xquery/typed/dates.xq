(:~ Dates, times and durations. :)
module namespace guard = "urn:polc:library";

(:~ The days from a fixed day to the first of a month, which is counted from January of the year 0. :)
declare %private function guard:_days-to($months) {
  let $year := floor(($months - 2) div 12)
  return 365 * $year +
    floor($year div 4) -
    floor($year div 100) +
    floor($year div 400) +
    floor((153 * ($months - 2 - 12 * $year) + 2) div 5)
};

(:~ A date or a time as its whole seconds, the digits of its fraction, and "Z" if it has a time zone. :)
declare %private function guard:_moment($kind, $text) {
  let $local := fn:replace($text, "(Z|[+\-]((0[0-9]|1[0-3]):[0-5][0-9]|14:00))$", "")
  let $zone := substring($text, string-length($local) + 1)
  let $whole := switch ($kind)
    case "dateTime" return
      $local
    case "date" return
      concat($local, "T00:00:00")
    case "gYearMonth" return
      concat($local, "-01T00:00:00")
    case "gYear" return
      concat($local, "-01-01T00:00:00")
    case "gMonthDay" return
      concat("1972-", substring($local[starts-with(., "--")], 3), "T00:00:00")
    case "gMonth" return
      concat("1972-", substring($local[starts-with(., "--")], 3), "-01T00:00:00")
    case "gDay" return
      concat("1972-12-", substring($local[starts-with(., "---")], 4), "T00:00:00")
    default return
      concat("1972-12-31T", fn:replace($local, "^24(:00:00(\.0+)?)$", "00:00:00"))
  where matches(
    $whole,
    "^-?([1-9][0-9]{4,}|[0-9]{4})-(0[1-9]|1[0-2])-[0-3][0-9]T(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](\.[0-9]+)?|24:00:00(\.0+)?)$"
  )
  return let $parts := tokenize(fn:replace($whole, "^-", ""), "[\-T:.]")
    let $numbers := array { $parts!number(.) }
    let $months := 12 *
      (
        if (starts-with($whole, "-")) then
          -1
        else
          1
      ) *
      $numbers(1) +
      $numbers(2) -
      1
    let $offset := if (string-length($zone) lt 2) then
      0
    else
      number(concat(substring($zone, 1, 1), "1")) *
        (60 * number(substring($zone, 2, 2)) + number(substring($zone, 5)))
    let $minutes := ((guard:_days-to($months) + $numbers(3)) * 24 + $numbers(4)) * 60 +
      $numbers(5) -
      $offset
    where $numbers(1) ne 0 and
      $numbers(3) ge 1 and
      $numbers(3) le guard:_days-to($months + 1) - guard:_days-to($months)
    return concat(
      $minutes * 60 + $numbers(6),
      "/",
      fn:replace(string($parts[7]), "0+$", ""),
      "/",
      "Z"[$zone ne ""]
    )
};

(:~ One without a time zone can be 14 hours either way from one that has a zone, and within that they have no order. :)
declare %private function guard:_moment-order($a, $b) {
  let $ours := tokenize($a, "/")
  let $theirs := tokenize($b, "/")
  let $apart := number($ours[1]) - number($theirs[1])
  return if ($ours[3] ne $theirs[3]) then
    guard:_sign($apart[abs(.) gt 14 * 3600])
  else
    guard:_sign(
      if ($apart ne 0) then
        $apart
      else
        compare($ours[2], $theirs[2])
    )
};

(:~ A duration as its months and its seconds. :)
declare %private function guard:_duration($text) {
  let $sign := if (starts-with($text, "-")) then
    -1
  else
    1
  let $amount := function ($part, $unit) {
    sum(tokenize(substring-before($part, $unit), "[A-Z\-]")[last()][. ne ""]!number(.))
  }
  let $date := substring-before(concat($text, "T"), "T")
  let $time := substring-after($text, "T")
  where matches(
    $text,
    "^-?P([0-9]+Y)?([0-9]+M)?([0-9]+D)?(T([0-9]+H)?([0-9]+M)?(([0-9]+(\.[0-9]*)?|\.[0-9]+)S)?)?$"
  ) and
    not(matches($text, "[PT]$"))
  return string-join(
    (
      12 * $amount($date, "Y") + $amount($date, "M"),
      ((24 * $amount($date, "D") + $amount($time, "H")) * 60 + $amount($time, "M")) * 60 +
        $amount($time, "S")
    )!(
      if (. eq 0) then
        "0"
      else
        string(number($sign * .))
    ),
    "/"
  )
};

(:~ Two durations have an order if it is the same from each of four months, whose lengths differ the most. :)
declare %private function guard:_duration-order($a, $b) {
  let $end := function ($form, $start) {
    86400 * guard:_days-to($start + number(substring-before($form, "/"))) +
      number(substring-after($form, "/"))
  }
  let $orders := distinct-values(
    (20360, 20365, 22838, 22842)!guard:_sign($end($a, .) - $end($b, .))
  )
  return $orders[empty($orders[2])]
};

(:~ Spreads new content over the real nodes that held the old, so that what lies between those keeps its neighbours. :)
module namespace guard = "urn:polc:library";

(:~ A text as its words, marks and ideographs, each with the spaces before it. :)
declare %private function guard:_text-tokens($text) {
  let $pattern := "( *[^ !-/:-@&#x2000;-&#x206F;&#x2E80;-&#x9FFF;&#xFF00;-&#xFFEF;]+| *[^ ]| +)"
  return tokenize(
    fn:replace(translate($text, "&#9;&#10;&#13;", "   "), $pattern, "$1&#9;"),
    "&#9;"
  )[. ne ""]
};

(:~
 : Where an offset in a token lies in the one that takes its place: among the spaces, before the same ending, or
 : else as far into the word.
 :)
declare %private function guard:_offset-in-token($old, $new, $offset) {
  let $spaces := function ($token) {
    string-length($token) - string-length(normalize-space($token))
  }
  let $ending := substring($old, $offset + 1)
  return if ($offset le $spaces($old)) then
    min(($offset, $spaces($new)))
  else if (ends-with($new, $ending)) then
    string-length($new) - string-length($ending)
  else
    min(($offset - $spaces($old) + $spaces($new), string-length($new)))
};

(:~ Gives a function from an offset in the old text to the offset between the same words in the new. :)
declare %private function guard:_by-words($old, $new) {
  let $a := array { guard:_text-tokens($old) }
  let $b := array { guard:_text-tokens($new) }
  let $end := [array:size($a) + 1, array:size($b) + 1]
  let $bare := function ($tokens) { array { $tokens?*!normalize-space(.) } }
  let $pairs := array { [0, 0], guard:_aligned($bare($a), $bare($b), [0, 0], $end), $end }
  let $paired := array { $pairs?*?1 }
  let $old-starts := array { guard:_starts($a?*!string-length(.), 0) }
  let $new-starts := array { guard:_starts(($b?*!string-length(.), 0), 0) }
  return function ($offset) {
    let $i := guard:_last-up-to($old-starts, $offset, 1, array:size($a))
    let $within := $offset - $old-starts($i)
    (: Before a space, it is the word in front that the offset belongs to. :)
    let $trails := $within eq 0 and $i gt 1 and starts-with($a($i), " ")
    let $k := guard:_last-up-to($paired, $i, 1, array:size($pairs))
    let $pair := if (
      $trails and $k gt 1 and $paired($k) eq $i and $paired(max(($k - 1, 1))) eq $i - 1
    ) then
      $pairs($k - 1)
    else
      $pairs($k)
    let $limit := $pairs(
      if ($pair(1) lt $paired($k)) then
        $k
      else
        $k + 1
    )(2)
    let $j := min(($pair(2) + $i - $pair(1), $limit))
    return $new-starts($j) +
      (
        if ($j eq $limit) then
          0
        else
          guard:_offset-in-token($a($i), $b($j), $within)
      )
  }
};

(:~ Where ascending offsets in the old text come to lie in the new. :)
declare %private function guard:_new-offsets($old, $new, $offsets) {
  let $old-length := string-length($old)
  let $length := string-length($new)
  let $prefix := guard:_shared($old, $new, "start", 0, min(($old-length, $length)))
  let $suffix := guard:_shared($old, $new, "end", 0, min(($old-length, $length)) - $prefix)
  let $inner := $offsets[. gt 0 and
    . ge $prefix and
    . le $old-length - $suffix and
    . lt $old-length]
  let $moved := if (empty($inner)) then () else
    guard:_by-words($old, $new)
  let $found :=
    for $offset in $offsets
    return if ($offset lt $prefix or $offset eq 0) then
      $offset
    else if ($offset gt $old-length - $suffix or $offset eq $old-length) then
      $offset + $length - $old-length
    else
      $moved($offset)
  return guard:_sorted($found, $found)
};

(:~
 : For each slot, which is an old node with the "text" that the view has of it, the new items that take its place.
 : An item is an element, or a string. Without any text, the nth element takes the nth place.
 :)
declare %private function guard:_spread($slots, $items) {
  let $count := count($slots)
  return if ($count eq 1) then
    [$items]
  else if (empty(($slots[?real/self::text()], $items[?node/self::text()]))) then
    let $all := array { $items }
    return array:join(
      (1 to $count)![
        if (. eq $count) then
          subsequence($items, $count)
        else if (. le array:size($all)) then
          $all(.)
        else ()
      ]
    )
  else
    let $all := array { $slots }
    let $new := string-join($items?text, "")
    let $bounds := array
      {
        guard:_new-offsets(
          string-join($slots?text, ""),
          $new,
          guard:_starts($slots!string-length(?text), 0)
        ),
        string-length($new)
      }
    let $each := array { $items }
    let $starts := array { guard:_starts($items!string-length(?text), 0) }
    let $placed :=
      for $k in 1 to array:size($starts)
      let $item := $each($k)
      let $start := $starts($k)
      let $end := $start + string-length($item?text)
      let $own := guard:_last-up-to($bounds, $start, 1, $count)
      return if ($item?node/self::text()) then
        for $n in $own to guard:_last-up-to($bounds, $end - 1, 1, $count)
        let $from := max(($start, $bounds($n)))
        let $text := substring($item?text, $from - $start + 1, min(($end, $bounds($n + 1))) - $from)
        return [$n, map {"text": $text, "node": $item?node}][$text ne ""]
      else if ($end gt $start) then
        [$own, $item]
      else
        (: An empty element rather takes the place of one that goes, and else follows the text before it. :)
        let $touching := guard:_last-up-to($bounds, $start - 1, 1, $count) to $own
        return [head(($touching[$all(.)?real/self::element()], $touching)), $item]
    let $index := guard:_index($placed?2, $placed!string(?1))
    return array:join((1 to $count)![guard:_found($index, string(.))])
};

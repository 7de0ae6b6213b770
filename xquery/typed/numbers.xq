(:~ Numbers. Decimals are compared as text, since some engines have only doubles. :)
module namespace guard = "urn:polc:library";

(:~ A decimal's canonical form has a point, and no zeros at its ends. :)
declare %private function guard:_numeral($kind, $text) {
  if ($kind eq "decimal") then
    for $digits in
      translate($text[matches(., "^[+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)$")], "+-", "")[. ne ""]
    let $form := fn:replace(
      fn:replace(concat($digits, "."[not(contains($digits, "."))]), "^0+", ""),
      "0+$",
      ""
    )
    return concat("-"[starts-with($text, "-") and $form ne "."], $form)
  else if ($text = ("INF", "-INF", "NaN")) then
    $text
  else if (not(matches($text, "^[+\-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+\-]?[0-9]+)?$"))) then () else if (number($text) eq 0e0) then
    "0"
  else if ($kind eq "float") then
    string(xs:float(number($text)))
  else
    string(number($text))
};

declare %private function guard:_numeral-order($kind, $a, $b) {
  if ($a eq $b) then
    "="
  else if ($kind ne "decimal") then
    guard:_sign(number($a) - number($b))
  else if (starts-with($a, "-")) then
    if (starts-with($b, "-")) then
      guard:_numeral-order($kind, substring($b, 2), substring($a, 2))
    else
      "<"
  else if (starts-with($b, "-")) then
    ">"
  else
    let $longer := string-length(substring-before($a, ".")) -
      string-length(substring-before($b, "."))
    return guard:_sign(
      if ($longer ne 0) then
        $longer
      else
        compare($a, $b)
    )
};

(:~ Whether a decimal has no more digits than it may. Jing counts them "as-written", with the zeros at the end. :)
declare %private function guard:_has-digits($type, $text) {
  if (empty(($type?digits, $type?decimals))) then
    true()
  else
    let $form := if ($type?as-written) then
      $text
    else
      guard:_numeral("decimal", $text)
    let $digits := translate($form, "+-.", "")
    return not(
      string-length(
        if ($type?as-written) then
          fn:replace($digits, "^0+", "")
        else
          $digits
      ) >
        $type?digits
    ) and
      not(string-length(substring-after($form, ".")) > $type?decimals)
};

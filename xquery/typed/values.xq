(:~
 : Simple types. A value is a string that is equal for equal values: its primitive type, ":" and a canonical form.
 : Casts are not used, since engines differ in what they accept.
 :)
module namespace guard = "urn:polc:library";

declare %private function guard:_collapsed($text) {
  string-join(guard:_tokens($text), " ")
};

(:~
 : The value of a text under a type, if it is valid.
 : @param $at the "element" that holds it, and whether it is "fresh"; nothing for a value that the schema gives
 :)
declare %private function guard:_value($number, $given, $at) {
  let $type := $guard:_value-types($number)
  let $text := guard:_spaced($type, $given)
  return if (map:size($type) eq 1 and $type?is eq "string") then
    concat("string:", $text)
  else
    for $value in guard:_bare-value($type, $text, $at)
    where empty($type?patterns[not(matches($text, .))]) and
      (
        empty($type?among) or
          $text[not($type?is eq "QName")] = $type?among or
          (
            $type?is ne "string" and
              $type?among!guard:_bare-value($type, guard:_spaced($type, .), ()) = $value
          )
      ) and
      not(exists($type?declared) and $at?fresh) and
      empty($type?except!guard:_value(., $given, $at)) and
      guard:_has-length($type, $text) and
      guard:_has-digits($type, $text) and
      guard:_is-in-range($type, substring-after($value, ":"))
    return $value
};

declare %private function guard:_spaced($type, $text) {
  if (empty($type?space)) then
    $text
  else if ($type?space eq "replace") then
    translate($text, "&#9;&#10;&#13;", "   ")
  else
    guard:_collapsed($text)
};

(:~ The value of a text, facets aside. :)
declare %private function guard:_bare-value($type, $text, $at) {
  let $kind := $type?is
  return if ($kind eq "union") then
    head($type?members!guard:_value(., $text, $at))
  else if ($kind eq "list") then
    guard:_list-value($type, guard:_tokens($text), $at)
  else
    (
      if ($kind eq "string") then
        $text
      else if ($kind eq "boolean") then (
        "1"[$text = ("true", "1")], "0"[$text = ("false", "0")]
      ) else if ($kind eq "QName") then
        guard:_qualified($text, $at)
      else if ($kind eq "anyURI") then
        guard:_uri($text)
      else if (ends-with($kind, "Binary")) then
        guard:_binary($kind, $text)
      else if ($kind = ("decimal", "float", "double")) then
        guard:_numeral($kind, $text)
      else if ($kind eq "duration") then
        guard:_duration($text)
      else
        guard:_moment($kind, $text)
    )!concat($kind, ":", .)
};

(:~ Where the items of a list have an "order", each has the numbers of the types that it fits as its letters. :)
declare %private function guard:_list-value($type, $items, $at) {
  let $values := $items!guard:_value($type?item, ., $at)
  where count($values) eq count($items) and
    empty(
      $type?order[not(
        guard:_accepts(
          $guard:_automata(.),
          for $item in $items
          return string-join($type?letters[exists(guard:_value(., $item, $at))]!string(.), "|")
        )
      )]
    )
  return concat("list:", string-join($values, " "))
};

declare %private function guard:_uri($text) {
  $text[not(matches(., "%([^0-9a-fA-F]|[0-9a-fA-F][^0-9a-fA-F]|[0-9a-fA-F]?$)|#[^#]*#"))][not(
    matches(., "^[^/?#]*:")
  ) or
    matches(., "^[a-zA-Z][a-zA-Z0-9+.\-]*:")]
};

declare %private function guard:_binary($kind, $text) {
  if ($kind eq "hexBinary") then
    upper-case($text)[string-length(.) mod 2 eq 0 and not(matches(., "[^0-9A-F]"))]
  else
    translate(
      $text,
      " ",
      ""
    )[string-length(.) mod 4 eq 0 and matches(., "^[A-Za-z0-9+/]*([AEIMQUYcgkosw048]=|[AQgw]==)?$")]
};

declare %private function guard:_has-length($type, $text) {
  if (empty(($type?shortest, $type?longest))) then
    true()
  else
    let $length := if ($type?is eq "list") then
      count(guard:_tokens($text))
    else if ($type?is eq "hexBinary") then
      string-length($text) idiv 2
    else if ($type?is eq "base64Binary") then
      string-length(translate($text, " =", "")) * 3 idiv 4
    else
      string-length($text)
    return not($length < $type?shortest or $length > $type?longest)
};

(:~
 : Whether a canonical form is within the bounds. A bound is the outcomes of a comparison that it allows, a
 : space, and its value.
 :)
declare %private function guard:_is-in-range($type, $form) {
  empty(
    for $bound in $type?bounds
    let $other := substring-after(guard:_bare-value($type, substring-after($bound, " "), ()), ":")
    let $order := if ($type?is = ("decimal", "float", "double")) then
      guard:_numeral-order($type?is, $form, $other)
    else if ($type?is eq "duration") then
      guard:_duration-order($form, $other)
    else
      guard:_moment-order($form, $other)
    return $bound[not($order!contains(substring-before($bound, " "), .))]
  )
};

(:~ "<", "=" or ">" for a difference, and nothing if it is no number. :)
declare %private function guard:_sign($difference) {
  "<"[$difference lt 0e0], "="[$difference eq 0e0], ">"[$difference gt 0e0]
};

(:~ One that the schema gives is expanded already. :)
declare %private function guard:_qualified($text, $at) {
  if (empty($at)) then
    $text[starts-with(., "{")]
  else
    guard:_expanded($text, $at?element)
};

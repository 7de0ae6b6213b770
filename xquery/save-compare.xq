(:~
 : Compares elements of two views. Indentation, comments, prefixes, the order of attributes and defaults do not count.
 :)
module namespace guard = "urn:polc:library";

(:~ An element's children that count. :)
declare %private function guard:_parts($element) {
  if (guard:_is-element-content($element)) then
    $element/node()[self::element() or self::text()[translate(., " &#9;&#13;&#10;", "") ne ""]]
  else
    $element/node()[self::element() or self::text()]
};

declare %private function guard:_escaped($text) {
  fn:replace(fn:replace($text, "&amp;", "&amp;a"), "<", "&amp;l")
};

(:~ An element's name and attributes as one string. :)
declare %private function guard:_start-tag($element) {
  let $stated := $element/@*[not(guard:_is-default(.))]!concat(
    "<",
    namespace-uri(.),
    guard:_type(.),
    "=",
    guard:_escaped(string(.))
  )
  return string-join(
    (
      "<",
      namespace-uri($element),
      guard:_type($element),
      if (empty($stated[2])) then
        $stated
      else
        guard:_sorted($stated, $stated),
      "<"
    ),
    ""
  )
};

(:~ A string that is equal for elements that are the same. :)
declare %private function guard:_spelled($element) {
  string-join(
    (
      guard:_start-tag($element),
      guard:_parts($element)!(
        if (self::text()) then
          guard:_escaped(string(.))
        else
          guard:_spelled(.)
      ),
      "</"
    ),
    ""
  )
};

(:~ An element's own text, with "<" in the place of each child. :)
declare %private function guard:_outline($element) {
  string-join(
    guard:_parts($element)!(
      if (self::text()) then
        guard:_escaped(string(.))
      else
        "<"
    ),
    ""
  )
};

declare %private function guard:_same($a as element(), $b as element()) as xs:boolean {
  if (deep-equal($a, $b)) then
    true()
  else if (
    guard:_outline($a) ne guard:_outline($b) or guard:_start-tag($a) ne guard:_start-tag($b)
  ) then
    false()
  else
    let $ours := array { $a/* }
    let $theirs := array { $b/* }
    return every $k in 1 to array:size($ours) satisfies guard:_same($ours($k), $theirs($k))
};

declare %private function guard:_words($text) {
  guard:_distinct(tokenize(normalize-space($text), " ")[. ne ""])
};

(:~ The share of their members that two sets of strings have in common. :)
declare %private function guard:_overlap($a, $b) {
  let $both := count($a) + count($b)
  return if ($both eq 0) then
    0e0
  else
    2e0 * ($both - count(guard:_distinct(($a, $b)))) div $both
};

(:~ All the text in an element. Tags part its words, and comments do not. :)
declare %private function guard:_running-text($element) {
  string-join(
    $element/node()!(
      if (self::element()) then
        concat(" ", guard:_running-text(.), " ")
      else
        string(self::text())
    ),
    ""
  )
};

(:~
 : What likeness is judged by, for the element "at" a position among some parts. Of a long text, only the ends count.
 :)
declare %private function guard:_traits($parts, $at) {
  let $element := $parts($at)
  let $whole := normalize-space(guard:_running-text($element))
  let $text := concat(
    substring($whole, 1, 3000),
    substring($whole, max((3000, string-length($whole) - 1000)) + 1)
  )
  let $attributes := subsequence($element/descendant-or-self::element()!@*, 1, 50)[not(
    guard:_is-default(.)
  )]
  let $beside := function ($k) {
    if ($k lt 1 or $k gt array:size($parts)) then () else
      tokenize(normalize-space(string($parts($k)/self::text())), " ")
  }
  return map {
    "at": $at,
    "type": guard:_type($element),
    "id": guard:_id-of($element),
    "text": $text,
    "length": string-length($text),
    "words": (guard:_words($text), guard:_distinct($attributes!concat(guard:_type(.), " ", .))),
    "before": string($beside($at - 1)[last()]),
    "after": string(head($beside($at + 1)))
  }
};

(:~
 : From 0 to about 1: the share of their words and attributes, or of the ends of their text, that two have in common.
 :)
declare %private function guard:_likeness($old, $new) {
  let $shorter := min(($old?length, $new?length))
  let $prefix := guard:_shared($old?text, $new?text, "start", 0, $shorter)
  let $suffix := guard:_shared($old?text, $new?text, "end", 0, $shorter - $prefix)
  let $shares := (
    1e0 * ($prefix + $suffix) div max(($old?length, $new?length, 1)),
    guard:_overlap($old?words, $new?words)
  )
  return max($shares) + (min($shares) - 1) div 1000
};

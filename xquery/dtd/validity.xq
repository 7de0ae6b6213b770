(:~ One element against its declarations. :)
module namespace guard = "urn:polc:library";

declare %private function guard:_rows-of($type) {
  tokenize(substring-before(substring-after(substring-after($guard:_types, concat(" ", $type, " ")), ">"), " "), ",") ! xs:integer(.)
};

(:~ The model of a type, if it allows this filling. :)
declare %private function guard:_model($type, $filling) {
  head(guard:_rows-of($type)) ! $guard:_models(.)[$filling le xs:integer(substring-after(., "="))]
};

declare %private function guard:_attribute-list($type) {
  for $row in tail(guard:_rows-of($type)) ! $guard:_attribute-lists(.)
  return map { "declared": guard:_unfolded($row), "required": tail(tokenize($row, "!")) ! substring-before(., " ") }
};

declare %private function guard:_declaration($type, $attribute) {
  for $list in guard:_attribute-list($type)
  let $key := guard:_type($attribute), $number := guard:_look-up($list?declared, $key)
  return if ($number eq 0) then map { "type": "CDATA" }[contains($list?declared, concat(" ", $key, " "))] else
    let $row := $guard:_attribute-types($number), $words := tokenize($row[1], " ")
    return map { "type": head($words), "among": tail($words), "fixed": $row[2] }
};

(:~
 : What these nodes hold besides elements: 0 nothing, 1 blanks or comments, 2 text. Some engines' normalize-space()
 : strips more than XML's four space characters.
 :)
declare %private function guard:_filling($nodes) {
  let $others := $nodes[not(self::element())]
  return if ($others[self::text()][normalize-space(.) or translate(., " &#9;&#13;&#10;", "")]) then 2 else count(head($others))
};

declare %private function guard:_allows($type, $children, $filling) {
  exists(guard:_model($type, $filling)[guard:_accepts-open(., 1, $children)])
};

(:~ The types of the elements among some nodes. An XInclude that the DTD does not declare is "*": it may stand for any. :)
declare %private function guard:_open-types($nodes) {
  for $child in $nodes[self::element()]
  let $type := guard:_type($child)
  return if ($child/self::Q{http://www.w3.org/2001/XInclude}include and empty(guard:_rows-of($type))) then "*" else $type
};

declare %private function guard:_can-hold($element, $content) {
  guard:_allows(guard:_type($element), guard:_open-types($content), guard:_filling($content))
};

(:~ How many children precede the last place where $new ones leave this content valid; nothing if there is none. :)
declare %private function guard:_fit($type, $content, $new) {
  for $model in guard:_model($type, guard:_filling($content))
  let $added := $new ! guard:_type(.), $children := guard:_open-types($content)
  return
    if (guard:_accepts-open($model, 1, ($children, $added))) then count($children) else
    if (exists($new)) then (: if into :)
      if (not($children = "*")) then guard:_last-place($model, $children, $added) else
      head(reverse(0 to count($children))[guard:_accepts-open($model, 1, insert-before($children, . + 1, $added))]) else
    ()
};

(:~ An attribute of the document as a parser that reads the DTD would give it: without padding around its tokens. :)
declare %private function guard:_as-parsed($type, $attribute) {
  if (contains($attribute, " ") and guard:_declaration($type, $attribute)?type != "CDATA") then
    attribute { node-name($attribute) } { string-join(tokenize($attribute, " ")[. ne ""], " ") }
  else $attribute
};

(:~
 : Whether an attribute is declared on a type, and has a value that fits. Padding around a token is refused, since
 : what reads the stored document may not strip it.
 :)
declare %private function guard:_attribute-fits($type, $attribute) as xs:boolean {
  some $declared in guard:_declaration($type, $attribute) satisfies (
    let $value := string($attribute)
    let $tokens := if ($declared?type = ("IDREFS", "NMTOKENS", "ENTITIES")) then tokenize($value, " +") else $value
    return exists($tokens) and (empty($declared?fixed) or $value = $declared?fixed) and empty($tokens[not(
      if ($declared?type = "CDATA") then true()
      else if (starts-with($declared?type, "ID")) then guard:_is-name(.)
      else if (starts-with($declared?type, "NMTOKEN")) then . ne "" and guard:_is-name(concat("_", .))
      else . = $declared?among
    )]))
};

declare %private function guard:_is-name($text) as xs:boolean {
  let $initials := concat(
    ":A-Z_a-z&#xC0;-&#xD6;&#xD8;-&#xF6;&#xF8;-&#x2FF;&#x370;-&#x37D;&#x37F;-&#x1FFF;&#x200C;-&#x200D;",
    "&#x2070;-&#x218F;&#x2C00;-&#x2FEF;&#x3001;-&#xD7FF;&#xF900;-&#xFDCF;&#xFDF0;-&#xFFFD;&#x10000;-&#xEFFFF;")
  return matches($text, concat("^[", $initials, "]")) and
    not(matches($text, concat("[^", $initials, "\-.0-9&#xB7;&#x300;-&#x36F;&#x203F;-&#x2040;]")))
};

(:~ What is wrong with one element, IDs aside. :)
declare %private function guard:_flaws($element, $attributes) {
  let $type := guard:_type($element)
  return if (empty(guard:_rows-of($type))) then "is not declared" else (
    if (guard:_allows($type, $element/* ! guard:_type(.), guard:_filling($element/node()))) then ()
    else "has content that its declaration does not allow",
    $attributes ! concat("has the undeclared attribute @", name(.)), (: if no-declared-attributes :)
    guard:_attribute-flaws($type, $attributes, $attributes, true()) (: if declared-attributes :)
  )
};

(:~
 : What is wrong with the $fresh ones among $all the attributes of an element, IDs aside; and if the $whole element
 : is in question, which are missing.
 :)
declare %private function guard:_attribute-flaws($type, $fresh, $all, $whole) {
  for $attribute in $fresh
  return
    if (guard:_attribute-fits($type, $attribute)) then () else (: if declared-attributes :)
    if (exists(guard:_declaration($type, $attribute))) then "has a wrong value for @" || name($attribute) else (: if declared-attributes :)
    "has the undeclared attribute @" || name($attribute),
  for $required in guard:_attribute-list($type)[$whole]?required (: if declared-attributes :)
    where not($required = $all ! guard:_type(.))
    return "lacks the required attribute " || $required,
  if (empty($all[2])) then () else guard:_repeats($all ! guard:_type(.)) ! concat("has ", ., " twice") (: if attributes :)
};

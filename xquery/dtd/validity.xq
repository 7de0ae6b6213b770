(:~
 : Elements and attributes against the DTD's tables.
 :)
module namespace guard = "urn:polc:library";

declare %private function guard:_model ($type as xs:string) as map(*)? {
  for $number in guard:_look-up($guard:_model-numbers, $type)[. ne 0]
  let $row := $guard:_models($number)
  return map {
    "filling": tokenize($row[1], " "),
    "final": tokenize($row[2], " ")!xs:integer(.),
    "states": array { subsequence($row, 3) }
  }
};

declare %private function guard:_attribute-list ($type as xs:string) as map(*)? {
  for $number in guard:_look-up($guard:_list-numbers, $type)[. ne 0]
  let $row := $guard:_attribute-lists($number)
  return map {"declared": guard:_unfolded(head($row)), "required": tail($row)}
};

(:~
 : The declaration of an attribute on elements of a type.
 :)
declare %private function guard:_declaration ($type as xs:string, $attribute as node()) as map(*)? {
  for $list in guard:_attribute-list($type)
  let $number := guard:_look-up($list?declared, guard:_type($attribute))
  where $number ne 0
  return $guard:_attribute-types($number)
};

(:~
 : What these nodes amount to besides elements: "none", "blank" (which includes comments) or "text".
 :)
declare %private function guard:_filling ($nodes) {
  let $others := $nodes[not(self::element())]
  return if (empty($others)) then
    "none"
  else if ($others[self::text()][normalize-space(.) or translate(., " &#9;&#13;&#10;", "")]) then
    "text"
  else
    "blank"
};

(:~
 : Whether an element of a type may hold children of these types, and this filling.
 :)
declare %private function guard:_allows (
  $type as xs:string,
  $children as xs:string*,
  $filling as xs:string
) as xs:boolean {
  some
    $model in
    guard:_model($type) satisfies
    ($filling = $model?filling and guard:_run-model($model, 1, $children) = $model?final)
};

(:~
 : An attribute of the document as a parser that reads the DTD would give it: without padding around its tokens.
 :)
declare %private function guard:_as-parsed (
  $type as xs:string,
  $attribute as attribute()
) as attribute() {
  if (contains($attribute, " ") and guard:_declaration($type, $attribute)?type != "CDATA") then
    attribute {node-name($attribute)} { string-join(tokenize($attribute, " ")[. ne ""], " ") }
  else
    $attribute
};

(:~
 : Whether an attribute is declared on a type and has a value that fits. Padding around a token is refused,
 : since what reads the stored document may not strip it.
 :)
declare %private function guard:_attribute-fits (
  $type as xs:string,
  $attribute as attribute()
) as xs:boolean {
  some
    $declared in
    guard:_declaration($type, $attribute) satisfies
    (
      let $value := string($attribute)
      let $tokens := if ($declared?type = ("IDREFS", "NMTOKENS", "ENTITIES")) then
        tokenize($value, " +")
      else
        $value
      return exists($tokens) and
        (empty($declared?fixed) or $value = $declared?fixed) and
        (
          every
            $token in
            $tokens satisfies
            switch ($declared?type)
              case "CDATA" return
                true()
              case "ID"
              case "IDREF"
              case "IDREFS" return
                guard:_is-name($token)
              case "NMTOKEN"
              case "NMTOKENS" return
                $token ne "" and guard:_is-name(concat("_", $token))
              default return
                $token = $declared?among
        )
    )
};

declare %private function guard:_is-name ($text as xs:string) as xs:boolean {
  let $initials := concat(
    ":A-Z_a-z&#xC0;-&#xD6;&#xD8;-&#xF6;&#xF8;-&#x2FF;&#x370;-&#x37D;&#x37F;-&#x1FFF;&#x200C;-&#x200D;",
    "&#x2070;-&#x218F;&#x2C00;-&#x2FEF;&#x3001;-&#xD7FF;&#xF900;-&#xFDCF;&#xFDF0;-&#xFFFD;&#x10000;-&#xEFFFF;"
  )
  return matches($text, concat("^[", $initials, "]")) and
    not(matches($text, concat("[^", $initials, "\-.0-9&#xB7;&#x300;-&#x36F;&#x203F;-&#x2040;]")))
};

(:~
 : What is wrong with an element's content if it has this type.
 :)
declare %private function guard:_content-flaws (
  $element as element()?,
  $type as xs:string
) as xs:string? {
  if (empty($element)) then (
  ) else if (empty(guard:_model($type))) then
    "is not declared"
  else
    "has content that its declaration does not allow"[not(
      guard:_allows($type, $element/*!guard:_type(.), guard:_filling($element/node()))
    )]
};

(:~
 : What is wrong with the $fresh ones among $all the attributes of an element, IDs aside; and if the $whole
 : element is in question, which are missing.
 :)
declare %private function guard:_attribute-flaws (
  $type as xs:string,
  $fresh as attribute()*,
  $all as attribute()*,
  $whole as xs:boolean
) as xs:string* {
  for $attribute in $fresh[not(guard:_attribute-fits($type, .))]
  return concat(
    if (exists(guard:_declaration($type, $attribute))) then
      "has a wrong value for @"
    else
      "has the undeclared attribute @",
    name($attribute)
  ),
  for $required in guard:_attribute-list($type)[$whole]?required
  where not($required = $all!guard:_type(.))
  return concat("lacks the required attribute ", $required),
  if (empty($all[2])) then (
  ) else
    guard:_repeats($all!guard:_type(.))!concat("has ", ., " twice")
};

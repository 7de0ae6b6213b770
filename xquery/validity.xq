(:~
 : Elements and attributes against the DTD's tables.
 :)
module namespace guard = "urn:polc:library";

(:~
 : The number that a table such as " title>2 para>3 " gives a name, or 0. Like the other
 : functions that run once for each child, it declares no types: checking them costs more than its work.
 :)
declare %private function guard:_look-up ($table, $name) {
  xs:integer(concat("0", substring-before(substring-after($table, concat(" ", $name, ">")), " ")))
};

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
  return map {"declared": head($row), "required": tail($row)}
};

(:~
 : The declaration of an attribute on elements of a type.
 :)
declare %private function guard:_declaration ($type as xs:string, $attribute as node()) as map(*)? {
  for $list in
    if ($guard:_has-attributes) then
      guard:_attribute-list($type)
    else (
    )
  let $number := guard:_look-up($list?declared, guard:_type($attribute))
  where $number ne 0
  return $guard:_attribute-types($number)
};

(:~
 : The state of a content model after one more child. State 0 accepts nothing.
 :)
declare %private function guard:_next ($model, $state, $child) {
  if ($state eq 0) then
    0
  else
    guard:_look-up(array:get($model?states, $state), $child)
};

(:~
 : Whether none of these children leads out of a state.
 :)
declare %private function guard:_stays ($model, $state, $children) {
  if ($state eq 0) then
    true()
  else
    let $table := array:get($model?states, $state)
    let $ending := concat(">", $state, " ")
    return every $child in $children satisfies contains($table, concat(" ", $child, $ending))
};

(:~
 : The state after these children. A long list is halved until a part leaves the state as it is, which most do.
 : The "+ 0" makes a lazy engine take each step at once, where it would pile up a call for each child.
 :)
declare %private function guard:_run-model ($model, $state, $children) {
  let $count := count($children)
  return if ($count eq 0) then
    $state
  else if ($count le 8) then
    fold-left($children, $state, function ($at, $child) { guard:_next($model, $at, $child) + 0 })
  else if (guard:_stays($model, $state, $children)) then
    $state
  else
    guard:_run-model(
      $model,
      guard:_run-model($model, $state, subsequence($children, 1, $count idiv 2)) + 0,
      subsequence($children, $count idiv 2 + 1)
    )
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
 : Whether an element's content is valid once its children are these elements.
 :)
declare %private function guard:_can-hold (
  $parent as element(),
  $children as element()*
) as xs:boolean {
  guard:_allows(guard:_type($parent), $children!guard:_type(.), guard:_filling($parent/node()))
};

(:~
 : How many children precede the last place before a child where new ones fit. One pass tries all places.
 : A try is a number: its place times $base, plus the state that it has reached.
 :)
declare %private function guard:_last-place (
  $model as map(*),
  $children as xs:string*,
  $new as xs:string*
) as xs:integer? {
  let $base := array:size($model?states) + 1
  let $tries := if (empty($children)) then (
  ) else
    guard:_advance($model, $base, [1], $new, $children)
  return head(tail($tries)[. mod $base = $model?final])!(. idiv $base)
};

(:~
 : The tries after these children, latest place first. Of those that reach the same state, only the latest
 : matters. Ahead of them goes the one that has inserted nothing yet. Children that leave the state as it is
 : are passed at once, if the new ones fit before none of them, or fit alike before all.
 :)
declare %private function guard:_advance ($model, $base, $earlier, $new, $children) {
  let $tries := $earlier?*
  let $count := count($children)
  let $state := head($tries) mod $base
  let $entered := guard:_run-model($model, $state, $new)
  return if (
    $count gt 1 and not($entered = (0, $state) and guard:_stays($model, $state, $children))
  ) then
    guard:_advance(
      $model,
      $base,
      array
        { guard:_advance($model, $base, $earlier, $new, subsequence($children, 1, $count idiv 2)) },
      $new,
      subsequence($children, $count idiv 2 + 1)
    )
  else
    let $place := head($tries) - $state + ($count - 1) * $base
    let $moved := (
      $place + guard:_next($model, $entered, subsequence($children, $count)),
      tail($tries)!(. - . mod $base + guard:_run-model($model, . mod $base, $children))
    )
    let $states := $moved!(. mod $base)
    return (
      $place + $base + guard:_run-model($model, $state, $children),
      for $reached at $i in $states
      where $reached ne 0 and head(index-of($states, $reached)) eq $i
      return subsequence($moved, $i, 1)
    )
};

(:~
 : Whether an attribute is declared on a type and has a value that fits. Padding around a token is refused:
 : a parser that reads the DTD would strip it, and conditions would then see another value than they did.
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
  let $start := concat(
    ":A-Z_a-z&#xC0;-&#xD6;&#xD8;-&#xF6;&#xF8;-&#x2FF;&#x370;-&#x37D;&#x37F;-&#x1FFF;&#x200C;-&#x200D;",
    "&#x2070;-&#x218F;&#x2C00;-&#x2FEF;&#x3001;-&#xD7FF;&#xF900;-&#xFDCF;&#xFDF0;-&#xFFFD;&#x10000;-&#xEFFFF;"
  )
  return matches($text, concat("^[", $start, "]")) and
    not(matches($text, concat("[^", $start, "\-.0-9&#xB7;&#x300;-&#x36F;&#x203F;-&#x2040;]")))
};

(:~
 : What is wrong with one element if it has this type, IDs aside.
 :)
declare %private function guard:_flaws ($element as element(), $type as xs:string) as xs:string* {
  if (empty(guard:_model($type))) then
    "is not declared"
  else (
    "has content that its declaration does not allow"[not(
      guard:_allows($type, $element/*!guard:_type(.), guard:_filling($element/node()))
    )],
    for $attribute in $element/@*[not(guard:_attribute-fits($type, .))]
    return concat(
      if (exists(guard:_declaration($type, $attribute))) then
        "has a wrong value for @"
      else
        "has the undeclared attribute @",
      name($attribute)
    ),
    for $required in guard:_attribute-list($type)?required
    where not($required = $element/@*!guard:_type(.))
    return concat("lacks the required attribute ", $required)
  )
};

(:~
 : Everything in a subtree that breaks the DTD.
 :)
declare %private function guard:_validate ($node as node()) as xs:string* {
  let $ids := guard:_id-attributes(root($node))[guard:_is-of(., "ID")]
  let $known := guard:_set($ids!guard:_tokens(.))
  let $repeated := guard:_set(guard:_repeats($ids!guard:_tokens(.)))
  return (
    "The root element is not the one that the policy names."[$node instance of document-node() and
      not(guard:_is-whole($node))],
    for $element in $node/descendant-or-self::element()
    let $type := guard:_type($element)
    for $flaw in
      (
        guard:_flaws($element, $type),
        guard:_values($type, $element/@*, "ID")[guard:_has($repeated, .)]!concat(
          "shares the ID ",
          .
        ),
        guard:_values($type, $element/@*, ("IDREF", "IDREFS"))[not(guard:_has($known, .))]!concat(
          "refers to the missing ID ",
          .
        )
      )
    return concat(guard:_address($element), " ", $flaw)
  )
};

declare %private function guard:_address ($element as element()) as xs:string {
  string-join(
    for $step in $element/ancestor-or-self::*
    return concat(
      "/",
      name($step),
      "[",
      count($step/preceding-sibling::*[node-name(.) eq node-name($step)]) + 1,
      "]"
    ),
    ""
  )
};

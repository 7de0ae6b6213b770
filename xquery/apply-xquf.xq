(:~
 : Edits through the XQuery Update Facility.
 :)
module namespace guard = "urn:polc:library";

(:~
 : Carries out edits that have passed every check. This is the only place where anything changes.
 :)
declare %private %updating function guard:_apply ($edits as map(*)*) {
  for $edit in $edits
  let $do := string($edit?do)
  return if ($do = "delete") then
    delete nodes $edit?at
  else if ($do = "first") then
    insert nodes $edit?with as first into $edit?at
  else if ($do = ("last", "into")) then
    insert nodes $edit?with as last into $edit?at
  else if ($do = "attributes") then
    insert nodes $edit?with into $edit?at
  else if ($do = "before") then
    insert nodes $edit?with before $edit?at
  else if ($do = "after") then
    insert nodes $edit?with after $edit?at
  else if ($do = "instead") then
    replace node $edit?at with $edit?with
  else if ($do = "value") then
    replace value of node $edit?at with $edit?with
  else
    rename node $edit?at as $edit?with
};

(:~
 : The node of a copy that corresponds to one at or under its original.
 :)
declare %private function guard:_twin (
  $node as node(),
  $original as element(),
  $copy as element()
) as node() {
  if ($node is $original) then
    $copy
  else if ($node instance of attribute()) then
    guard:_twin($node/.., $original, $copy)/@*[node-name(.) eq node-name($node)]
  else
    subsequence(
      guard:_twin($node/.., $original, $copy)/node(),
      count($node/preceding-sibling::node()) + 1,
      1
    )
};

(:~
 : A copy of an element, with some edits under it made.
 :)
declare %private function guard:_edited-copy (
  $element as element(),
  $edits as map(*)*
) as element() {
  copy $copy := $element modify guard:_apply(
    $edits!map:put(., "at", guard:_twin(?at, $element, $copy))
  ) return $copy
};

(:~
 : A new element that also binds a prefix. fontoxpath has no "namespace {}", but a rename leaves a binding behind.
 :)
declare %private function guard:_binding (
  $element as element(),
  $prefix as xs:string,
  $uri as xs:string
) as element() {
  copy $copy :=
    element {QName($uri, concat($prefix, ":"[$prefix], "x"))} {
      $element/@*, $element/node()
    } modify rename node $copy as node-name($element) return $copy
};

(:~
 : The document as it would be after some edits, worked out without making them.
 :)
module namespace guard = "urn:polc:library";

declare %private function guard:_edit-key ($do as xs:string, $at as node()) as xs:string {
  concat($do, " ", generate-id($at))
};

(:~
 : Edits by their targets. Only a deletion has several, and no node has two edits of one kind.
 : An element that is deleted and inserted elsewhere as it is has "moved": it is neither gone nor new.
 :)
declare %private function guard:_plan ($edits as map(*)*) as map(*) {
  let $others := $edits[?do ne "delete"]
  return map {
    "touched": guard:_set($edits?at!generate-id(.)),
    "deleted": guard:_set($edits[?do eq "delete"]?at!generate-id(.)),
    "moved": guard:_set($edits?moved!generate-id(.)),
    "edited": guard:_set($others?at!generate-id(.)),
    "index": guard:_index($others, $others!guard:_edit-key(?do, ?at))
  }
};

(:~
 : What the edit of this kind at a node brings in: nodes, a value or a name.
 :)
declare %private function guard:_with ($plan, $do, $at) {
  guard:_found($plan?index, guard:_edit-key($do, $at))?with
};

declare %private function guard:_goes ($plan, $node) {
  guard:_has($plan?deleted, generate-id($node)) or exists(guard:_with($plan, "instead", $node))
};

declare %private function guard:_type-after ($plan, $element) {
  let $name := if (guard:_has($plan?edited, generate-id($element))) then
    guard:_with($plan, "rename", $element)
  else (
  )
  return if (empty($name)) then
    guard:_type($element)
  else
    guard:_key(string(namespace-uri-from-QName($name)), local-name-from-QName($name))
};

(:~
 : What stands in the place of a child or an attribute that is a target. A renamed element is an empty one.
 :)
declare %private function guard:_outcome ($plan, $node) {
  if (not(guard:_has($plan?edited, generate-id($node)))) then (
  ) else (
    guard:_with($plan, "before", $node),
    if (guard:_goes($plan, $node)) then
      guard:_with($plan, "instead", $node)
    else if ($node instance of element()) then
      head((guard:_with($plan, "rename", $node)!element {.} {}, $node))
    else if ($node instance of attribute()) then
      attribute {node-name($node)} { guard:_with($plan, "value", $node) }
    else
      head((guard:_with($plan, "value", $node)!text { . }, $node))[string(.) ne ""],
    guard:_with($plan, "after", $node)
  )
};

declare %private function guard:_outcomes ($plan, $nodes) {
  let $touched := $plan?touched
  return $nodes!(
    if (guard:_has($touched, generate-id(.))) then
      guard:_outcome($plan, .)
    else
      .
  )
};

(:~
 : An element's content afterwards, without what goes "into" it.
 :)
declare %private function guard:_content-after ($plan, $parent) {
  if (not(guard:_has($plan?edited, generate-id($parent)))) then
    guard:_outcomes($plan, $parent/node())
  else if (exists(guard:_with($plan, "value", $parent))) then
    guard:_with($plan, "value", $parent)[. ne ""]!text { . }
  else (
    guard:_with($plan, "first", $parent),
    guard:_outcomes($plan, $parent/node()),
    guard:_with($plan, "last", $parent)
  )
};

declare %private function guard:_attributes-after ($plan, $element) {
  guard:_outcomes($plan, $element/@*), guard:_with($plan, "attributes", $element)
};

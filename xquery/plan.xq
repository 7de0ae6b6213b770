(:~
 : The document as it would be after some edits, worked out without making them.
 :
 : Here and wherever there can be many maps, "$maps!?key" is written for "$maps?key", which is quadratic in fontoxpath.
 :)
module namespace guard = "urn:polc:library";

(:~
 : Edits by their targets. Only a deletion has several, and no node has two edits of one kind. An element that is
 : deleted and inserted elsewhere as it is has "moved": it is neither gone nor new.
 :)
declare %private function guard:_plan($edits as map(*)*) as map(*) {
  let $others := $edits[?do ne "delete"]
  let $edited := $others ! generate-id(?at)
  let $deleted := $edits[?do eq "delete"] ! ?at ! generate-id(.)
  return map {
    "touched": guard:_set(($edited, $deleted)),
    "deleted": guard:_set($deleted),
    "moved": guard:_set($edits ! ?moved ! generate-id(.)), (: if save typed default-references :)
    "others": guard:_index($others, $edited)
  }
};

(:~ The edits at a node, deletion aside. :)
declare %private function guard:_edits-at($plan, $node) { guard:_found($plan?others, generate-id($node)) };

(:~ What the edit of this kind at a node brings in: nodes, a value or a name. :)
declare %private function guard:_with($plan, $do, $node) { guard:_edits-at($plan, $node)[?do eq $do]?with };

declare %private function guard:_goes($plan, $node) {
  guard:_has($plan?deleted, generate-id($node)) or exists(guard:_with($plan, "instead", $node))
};

declare %private function guard:_type-after($plan, $element) {
  let $name := guard:_with($plan, "rename", $element) (: if rename :)
  return if (exists($name)) then guard:_key(string(namespace-uri-from-QName($name)), local-name-from-QName($name)) else (: if rename :)
  guard:_type($element)
};

(:~ What stands in the place of a child or an attribute that has these edits. A renamed element is an empty one. :)
declare %private function guard:_outcome($plan, $node, $own) {
  $own[?do eq "before"]?with, (: if joint-insertion :)
  if ($own?do = "instead" or guard:_has($plan?deleted, generate-id($node))) then $own[?do eq "instead"]?with else
  if ($own?do = "rename") then element { $own[?do eq "rename"]?with } {} else (: if rename :)
  if ($node instance of attribute()) then attribute { node-name($node) } { $own?with } else (: if attributes :)
  if ($node instance of text()) then head(($own[?do eq "value"] ! text { ?with }, $node))[string(.) ne ""] else (: if text save :)
  $node,
  $own[?do eq "after"]?with (: if joint-insertion :)
};

declare %private function guard:_outcomes($plan, $nodes) {
  $nodes ! (
    if (not(guard:_has($plan?touched, generate-id(.)))) then . else
    let $own := guard:_edits-at($plan, .)
    return if (empty($own)) then () else guard:_outcome($plan, ., $own)
  )
};

(:~ The content of an element that has these edits, without what goes "into" it. :)
declare %private function guard:_content-after($plan, $parent, $own) {
  if ($own?do = "value") then $own[?do eq "value"]?with[. ne ""] ! text { . } else (: if value :)
  ($own[?do eq "first"]?with, guard:_outcomes($plan, $parent/node()), $own[?do eq "last"]?with) (: if joint-insertion :)
  guard:_outcomes($plan, $parent/node()) (: if no-joint-insertion :)
};

declare %private function guard:_attributes-after($plan, $element) {
  guard:_outcomes($plan, $element/@*), guard:_with($plan, "attributes", $element)
};

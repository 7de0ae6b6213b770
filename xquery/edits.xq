(:~ From visible targets to an edit: a map of what to "do", the nodes to do it "at", and what "with". :)
module namespace guard = "urn:polc:library";

(:~
 : What to "do", "at" which nodes, and "with" what; or else a "fault". No message says more than the view would.
 : Faults are values, so that no engine can raise that of a later part first.
 :)
declare %private function guard:_edit($do, $seen, $permitted, $with, $in-list) {
  let $attributes := $with instance of attribute()+
  let $others := $seen[not(self::element() or self::attribute()[$do = ("delete", "value")])]
    [not(self::text()[$do = ("delete", "value")])] (: if text :)
  let $fault :=
    if (exists($others)) then
      "target: The operation can't take a node of this kind. Only delete and replace value of take attributes, and text only if the policy has a rule for update[text()]."
    else if (exists($seen) and $attributes and $do = ("before", "after", "instead")) then
      "target: Attributes can only be inserted into an element." else
    if ($in-list and count($permitted) lt count($seen)) then "denied: The policy does not permit this update." else (: if lists :)
    if ($in-list and $do ne "delete" and empty($permitted)) then (: if lists :)
      "target: A part of the list has no target. Only a delete may have none." else
    guard:_count-fault($do, $seen, $permitted)
  return
    if (exists($fault)) then map { "fault": $fault }
    else map { "do": if ($attributes) then "attributes" else $do, "at": $permitted, "with": $with }[exists($permitted)]
};

declare %private function guard:_count-fault($do, $seen, $permitted) {
  if (count($permitted) lt count($seen)) then "denied: The policy does not permit this update." else (: if deny-errors :)
  "target: The operation takes one target, and several are permitted. Narrow the path, or write for $x in PATH return OPERATION."
    [$do ne "delete" and exists($permitted[2])]
};

(:~ The edit of an operation that stands alone, and is known to concern only elements. It raises its fault. :)
declare %private function guard:_element-edit($do, $seen, $permitted, $with) {
  let $fault := guard:_count-fault($do, $seen, $permitted)
  return if (exists($fault)) then guard:_raise($fault) else map { "do": $do, "at": $permitted, "with": $with }[exists($permitted)]
};

declare %private function guard:_faultless($edit as map(*)?) {
  if (exists($edit?fault)) then guard:_raise($edit?fault) else $edit
};

(:~ A deletion without the targets that lie under others. They go anyway, and are not checked. :)
declare %private function guard:_outermost($edit as map(*)?) as map(*)? {
  let $holders := guard:_distinct($edit?at[* or @*] ! local-name(.))
  return if (empty($holders)) then $edit else
    let $all := guard:_set($edit?at ! generate-id(.))
    return map { "do": "delete", "at": $edit?at[not(ancestor::*[local-name(.) = $holders][guard:_has($all, generate-id(.))])] }
};

(:~ An insertion "into" an element as one at its "place", which is the number of children before it. :)
declare %private function guard:_placed($edit) {
  let $next := $edit?place ! subsequence($edit?at ! *, . + 1, 1)
  return if (exists($next)) then map { "do": "before", "at": $next, "with": $edit?with } else $edit
};

(:~
 : What the functions that take nodes have in common. Faults are values, and the work is the other branch of the
 : test for one, so that no engine can reorder or drop the check.
 :)
module namespace guard = "urn:polc:library";

declare %private function guard:_never($node, $with, $context) { false() };

declare %private function guard:_call-fault($do, $nodes, $with, $context) {
  head((guard:_tree-fault($nodes), guard:_context-fault($context),
    if ($do = ("read", "delete", "value", "rename")) then () else guard:_source-fault($with)))
};

(:~
 : Whether a node is visible, and for a change whether $may permits it. Both are predicates of one filter: of
 : two tests on $node, BaseX 9.7 can drop the first.
 :)
declare %private function guard:_can($do, $may, $node, $with, $context) {
  let $fault := guard:_call-fault($do, $node, $with, $context)
  return
    if (exists($fault)) then guard:_raise($fault) else
    exists($node[guard:_may-read(., $context)][$do = "read" or $may(., $with, $context)]) (: if views :)
    exists($node[$do = "read" or $may(., $with, $context)]) (: if no-views :)
};

(:~ The edits that $may permits on the visible targets, once they are found valid. :)
declare %private function guard:_edits($do, $may, $targets, $with, $context) {
  let $fault := guard:_call-fault($do, $targets, $with, $context)
  return if (exists($fault)) then guard:_raise($fault) else
    let $targets := $targets[guard:_may-read(., $context)] (: if views :)
    let $targets := $targets ! guard:_view-target(., $context) (: if views+text :)
    let $seen := guard:_ordered($targets)
    for $edit in guard:_edit($do, $seen, $seen[$may(., $with, $context)], $with, false())
    return
      if (exists($edit?fault)) then guard:_raise($edit?fault) else
      if ($edit?do = "into") then guard:_checked-into($edit, guard:_new-flaws($edit)) else (: if places-into :)
      if ($edit?do = ("into", "first", "last", "before", "after")) then (: if dtd+insertion :)
        guard:_checked-insertion($edit, guard:_new-flaws($edit)) else
      if ($edit?do = "delete") then guard:_checked-deletion(guard:_outermost($edit)) else (: if delete+plain-deletion :)
      if ($edit?do = "delete") then (: if delete+no-plain-deletion :)
        guard:_checked(guard:_outermost(guard:_by-pieces($edit, $context))) else
      if ($edit?do = "value") then guard:_checked(guard:_by-pieces($edit, $context)) else (: if value :)
      if ($edit?do = ("instead", "rename", "attributes")) then guard:_checked($edit) else (: if instead rename attributes :)
      if ($edit?do = ("into", "first", "last", "before", "after")) then guard:_placed(guard:_checked($edit)) else (: if typed :)
      ()
};

(:~ An edit on the real nodes behind its targets. :)
declare %private function guard:_by-pieces($edit, $context) {
  if (exists($edit?at[self::text()])) then guard:_on-pieces($edit, guard:_pieces($edit?at, $context)) else (: if views+text :)
  $edit
};

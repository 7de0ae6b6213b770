(:~ The checks of an edit of elements that stands alone. They need no plan, and so far less code than that of any edits. :)
module namespace guard = "urn:polc:library";

(:~ An insertion of elements at a given place, which for "into" is the end, if it leaves their parent valid and they have no flaws. :)
declare %private function guard:_checked-insertion($edit, $new-flaws) {
  let $do := $edit?do, $at := $edit?at, $with := $edit?with
  let $parent := if ($do = ("before", "after")) then $at/.. else $at
  let $content := (
    $with[$do = "first"], (: if first :)
    $parent/node(), (: if no-before+no-after :)
    $parent/node() ! (if (. is $at) then ($with[$do = "before"], ., $with[$do = "after"]) else .), (: if before after :)
    $with[$do = ("last", "into")] (: if last into :)
  )
  return guard:_if-valid($edit, (guard:_misfit($parent)[not(guard:_can-hold($parent, $content))], $new-flaws))
};

(:~ The same for one "into" an element that may need another place: the last that is valid. :)
declare %private function guard:_checked-into($edit, $new-flaws) {
  let $at := $edit?at, $place := guard:_fit(guard:_type($at), $at/node(), $edit?with)
  return guard:_placed(guard:_if-valid(map:put($edit, "place", $place), (guard:_misfit($at)[empty($place)], $new-flaws)))
};

declare %private function guard:_new-flaws($edit) {
  guard:_broken-ids((), root($edit?at), (), (: if ids :)
    $edit?with ! descendant-or-self::element() ! map { "type": guard:_type(.), "all": @*, "fresh": @*, "whole": true() }),
  for $new in $edit?with ! descendant-or-self::element()
  return guard:_flaws($new, $new/@*) ! guard:_flaw($new, .)
};

declare %private function guard:_checked-deletion($edit as map(*)?) {
  let $gone := guard:_set($edit?at ! generate-id(.)), $parents := guard:_ordered($edit?at ! ..)
  let $unfit := guard:_refused($parents, $parents ! guard:_content-words(guard:_type(.), guard:_children-but(., $gone)))
  return guard:_if-valid($edit, (
    $unfit[not(guard:_can-hold(., guard:_children-but(., $gone)))] ! guard:_misfit(.),
    guard:_id-flaws((), $edit, ()) (: if references :)
  ))
};

declare %private function guard:_children-but($parent, $gone) { $parent/node()[not(guard:_has($gone, generate-id(.)))] };

(:~ A replacement by elements that are known to be valid, and to hold no ID or reference. :)
declare %private function guard:_checked-replacement($edit) {
  let $at := $edit?at, $content := $at/../node() ! (if (. is $at) then $edit?with else .)
  return guard:_if-valid($edit, (
    guard:_misfit($at/..)[not(guard:_can-hold($at/.., $content))],
    guard:_id-flaws((), $edit, ()) (: if references :)
  ))
};

declare %private function guard:_checked-value($edit) {
  if (guard:_can-be-set($edit?at, guard:_type($edit?at), $edit?with)) then $edit else guard:_refuse-value()
};

(:~ The check of an insertion of elements that stands alone. It needs far less code than that of any edits. :)
module namespace guard = "urn:polc:library";

(:~ An insertion of elements, at its place, if it leaves their parent valid and they have no flaws. :)
declare %private function guard:_checked-insertion($edit, $new-flaws) {
  let $do := $edit?do, $at := $edit?at, $with := $edit?with
  let $parent := if ($do = ("before", "after")) then $at/.. else $at
  let $content := (
    $with[$do = "first"], (: if first :)
    $parent/node(), (: if no-before+no-after :)
    $parent/node() ! (if (. is $at) then ($with[$do = "before"], ., $with[$do = "after"]) else .), (: if before after :)
    $with[$do = "last"] (: if last :)
  )
  let $place := guard:_fit(guard:_type($parent), $content, $with[$do = "into"])
  let $flaws := (guard:_flaw($parent, "has content that its declaration does not allow")[empty($place)], $new-flaws)
  return
    if (exists($flaws)) then guard:_invalid($flaws) else
    if ($do = "into") then guard:_placed(map:put($edit, "place", $place)) else (: if into :)
    $edit
};

declare %private function guard:_new-flaws($edit) {
  guard:_broken-ids((), root($edit?at), (), (: if ids :)
    $edit?with ! descendant-or-self::element() ! map { "type": guard:_type(.), "all": @*, "fresh": @*, "whole": true() }),
  for $new in $edit?with ! descendant-or-self::element()
  return guard:_flaws($new, $new/@*) ! guard:_flaw($new, .)
};

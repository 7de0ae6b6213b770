(:~ The check of a deletion of elements that stands alone. It needs no plan, and so far less code than that of any edits. :)
module namespace guard = "urn:polc:library";

declare %private function guard:_checked-deletion($edit as map(*)?) {
  let $gone := guard:_set($edit?at ! generate-id(.)), $parents := guard:_ordered($edit?at ! ..)
  let $unfit := guard:_refused($parents, $parents ! guard:_content-words(guard:_type(.), guard:_children-but(., $gone)))
  return guard:_if-valid($edit, (
    $unfit[not(guard:_can-hold(., guard:_children-but(., $gone)))] ! guard:_misfit(.),
    guard:_id-flaws((), $edit, ()) (: if ids :)
  ))
};

declare %private function guard:_children-but($parent, $gone) { $parent/node()[not(guard:_has($gone, generate-id(.)))] };

(:~ The check of validity on the joint result of all the edits of a call. :)
module namespace guard = "urn:polc:library";

(:~ The edits, if no part has a fault and their result is valid wherever they touch the document. :)
declare %private function guard:_checked($edits as map(*)*) as map(*)* {
  if (exists($edits ! ?fault)) then guard:_raise(head($edits ! ?fault)) else
  if (empty($edits)) then () else
  let $plan := guard:_plan($edits)
  let $parents := guard:_ordered((
    $edits[?do = ("first", "last", "into", "rename")] ! ?at, (: if joint-insertion rename :)
    $edits[?do = ("before", "after", "instead", "rename")] ! ?at ! .., (: if joint-insertion instead rename :)
    $edits[?do = "delete"] ! ?at[self::element()] ! .. (: if delete :)
  ))
  let $fitted := (
    guard:_unfit($plan, $parents) ! guard:_fitted($plan, .) (: if joint-insertion instead rename delete :)
  )
  let $arrivals := (
    guard:_new-elements($plan, $edits), (: if joint-insertion instead :)
    guard:_changed-elements($plan, $edits) (: if rename attributes :)
  )
  let $flaws := (
    $fitted ! ?flaw,
    for $arrival in $arrivals (: if joint-insertion instead rename attributes :)
      return (
        if ($arrival?new) then guard:_flaws($arrival?node, $arrival?all)
        else guard:_attribute-flaws($arrival?type, $arrival?fresh, $arrival?all, $arrival?whole)
      ) ! guard:_flaw($arrival?node, .),
    $edits[?do = "delete"] ! ?at[self::attribute()] (: if delete+attributes+declared-attributes :)
      [guard:_type(.) = guard:_attribute-list(guard:_type-after($plan, ..))?required]
      ! guard:_flaw(.., "lacks a required attribute"),
    guard:_id-flaws($plan, $edits, $arrivals) (: if ids+joint-insertion ids+instead ids+rename ids+delete ids+attributes :)
  )
  return
    if (exists($edits[?do = "value"] ! ?at[not(self::attribute())][not(guard:_takes-value($plan, .))])) then (: if value :)
      guard:_refuse-value() else
    if (empty($flaws) and exists($fitted)) then (: if into+joint-insertion :)
      let $moved := guard:_set($fitted ! ?at ! generate-id(.))
      return ($edits[if (?do = "into") then not(guard:_has($moved, generate-id(?at))) else true()], $fitted) else
    guard:_if-valid($edits, $flaws)
};

(:~ Whether an element or a text node can have the value that it is given. :)
declare %private function guard:_takes-value($plan, $node) as xs:boolean {
  let $value := guard:_with($plan, "value", $node)
  return
    if ($node instance of text()) then (: if text save :)
      exists(guard:_model(guard:_type-after($plan, $node/..), guard:_filling($value[. ne ""] ! text { . }))) else
    guard:_can-be-set($node, guard:_type-after($plan, $node), $value)
};

declare %private function guard:_can-be-set($element, $type, $value) {
  empty($element/*) and guard:_allows($type, (), guard:_filling($value[. ne ""] ! text { . }))
};

declare %private function guard:_refuse-value() {
  guard:_raise("invalid: The value can't be set: the element has child elements, or the DTD allows no such text in it.")
};

(:~ The parents whose content would not be valid with all that goes "into" them at the end. :)
declare %private function guard:_unfit($plan, $parents as element()*) {
  guard:_refused(
    $parents,
    for $parent in $parents
    let $own := if (guard:_has($plan?touched, generate-id($parent))) then guard:_edits-at($plan, $parent) else ()
    return
      if (empty($own)) then guard:_content-words(guard:_type($parent), guard:_outcomes($plan, $parent/node()))
      else guard:_content-words(guard:_type-after($plan, $parent), (guard:_content-after($plan, $parent, $own), $own[?do eq "into"]?with))
  )
};

(:~ A type and its content as words, so that all the elements that are left with the same are checked once. :)
declare %private function guard:_content-words($type, $content) {
  string-join(($type, string(guard:_filling($content)), $content[self::element()] ! guard:_type(.)), " ")
};

(:~ The elements whose content, given as such words, is not valid. :)
declare %private function guard:_refused($elements, $contents) {
  let $wrong :=
    for $content in guard:_distinct($contents)
    let $words := tokenize($content, " ")
    return $content[not(guard:_allows($words[1], subsequence($words, 3), xs:integer($words[2])))]
  return if (empty($wrong)) then () else
    let $index := guard:_index($elements, $contents)
    return $wrong ! guard:_found($index, .)
};

(:~ For such a parent: its insertion with the last "place" that is valid, or else its "flaw". :)
declare %private function guard:_fitted($plan, $parent) {
  let $content := guard:_content-after($plan, $parent, guard:_edits-at($plan, $parent))
  let $with := guard:_with($plan, "into", $parent)
  let $place := guard:_fit(guard:_type-after($plan, $parent), $content, $with)
  return
    if (empty($place)) then map { "flaw": guard:_misfit($parent) }
    else map { "do": "into", "at": $parent, "with": $with, "place": $place }[exists($with)]
};

(:~
 : Each has "all" its attributes. The "fresh" ones must fit, and a "whole" element must have those that are
 : required.
 :)
declare %private function guard:_new-elements($plan, $edits) {
  for $edit in $edits[?do = ("first", "last", "into", "before", "after", "instead")]
  for $new in $edit?with
    [not(guard:_has($plan?moved, generate-id(.)))] (: if save :)
    ! descendant-or-self::element()
  return map { "at": $edit?at, "node": $new, "type": guard:_type($new), "all": $new/@*, "fresh": $new/@*, "new": true(), "whole": true() }
};

(:~ The same for the elements whose name or attributes change. :)
declare %private function guard:_changed-elements($plan, $edits) {
  for $old in guard:_ordered(($edits[?do = ("attributes", "rename")] ! ?at, $edits[?do = "value"] ! ?at[self::attribute()] ! ..))
  let $type := guard:_type-after($plan, $old), $all := guard:_attributes-after($plan, $old)
  let $renamed := exists(guard:_with($plan, "rename", $old))
  let $fresh :=
    if ($renamed) then $all
      ! (if (.. is $old) then guard:_as-parsed($type, .) else .) (: if declared-attributes :)
    else ($old/@*[exists(guard:_edits-at($plan, .))] ! guard:_outcomes($plan, .), guard:_with($plan, "attributes", $old))
  return map { "at": $old, "node": $old, "type": $type, "all": $all, "fresh": $fresh, "new": false(), "whole": $renamed }
};

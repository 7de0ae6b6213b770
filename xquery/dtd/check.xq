(:~
 : The one check of validity, on the joint result of all the edits of a call.
 :)
module namespace guard = "urn:polc:library";

(:~
 : The edits, if no part has a fault and their result is valid wherever they touch the document.
 :)
declare %private function guard:_checked ($edits as map(*)*) as map(*)* {
  if (exists($edits!?fault)) then
    guard:_raise(head($edits!?fault))
  else if (empty($edits)) then (
  ) else
    let $plan := guard:_plan($edits)
    let $set := $edits[?do = "value"]!?at
    let $unfit := guard:_unfit(
      $plan,
      guard:_ordered(
        (
          $edits[?do = ("first", "last", "into", "rename")]!?at,
          $edits[?do = ("before", "after", "instead", "rename")]!?at!..,
          $edits[?do = "delete"]!?at[self::element()]!..
        )
      )
    )
    let $fitted := $unfit!guard:_fitted($plan, .)
    let $arrivals := guard:_arrivals($plan, $edits)
    let $flaws := (
      $fitted!?flaw,
      for $arrival in $arrivals
      return (
        guard:_content-flaws($arrival?node[$arrival?new], $arrival?type),
        guard:_attribute-flaws($arrival?type, $arrival?fresh, $arrival?all, $arrival?whole)
      )!guard:_flaw($arrival?node, .),
      $edits[?do = "delete"]!?at[self::attribute()][guard:_type(.) =
        guard:_attribute-list(guard:_type-after($plan, ..))?required]!guard:_flaw(
        ..,
        "lacks a required attribute"
      ),
      guard:_id-flaws($plan, $edits, $arrivals)
    )
    return if (
      some $node in $set[not(self::attribute())] satisfies not(guard:_takes-value($plan, $node))
    ) then
      guard:_raise(
        "invalid: The value can't be set: the element has child elements, or the DTD allows no such text in it."
      )
    else if (exists($flaws)) then
      guard:_invalid($flaws)
    else
      let $moved := guard:_set($fitted!?at!generate-id(.))
      return (
        $edits[if (?do = "into") then
          not(guard:_has($moved, generate-id(?at)))
        else
          true()],
        $fitted
      )
};

(:~
 : Whether an element or a text node can have the value that it is given.
 :)
declare %private function guard:_takes-value ($plan as map(*), $node as node()) as xs:boolean {
  let $type := guard:_type-after(
    $plan,
    if ($node instance of element()) then
      $node
    else
      $node/..
  )
  let $filling := guard:_filling(guard:_with($plan, "value", $node)[. ne ""]!text { . })
  return if ($node instance of element()) then
    empty($node/*) and guard:_allows($type, (), $filling)
  else
    $filling = guard:_model($type)?filling
};

(:~
 : The parents whose content would not be valid with all that goes "into" them at the end. Those left with the
 : same content are checked once.
 :)
declare %private function guard:_unfit ($plan as map(*), $parents as element()*) as element()* {
  let $contents :=
    for $parent in $parents
    let $own := if (guard:_has($plan?touched, generate-id($parent))) then
      guard:_edits-at($plan, $parent)
    else (
    )
    let $content := if (empty($own)) then
      guard:_outcomes($plan, $parent/node())
    else (
      guard:_content-after($plan, $parent, $own), $own[?do eq "into"]?with
    )
    let $type := if (empty($own)) then
      guard:_type($parent)
    else
      guard:_type-after($plan, $parent)
    return string-join(
      ($type, guard:_filling($content), $content[self::element()]!guard:_type(.)),
      " "
    )
  let $wrong :=
    for $content in guard:_distinct($contents)
    let $words := tokenize($content, " ")
    return $content[not(guard:_allows($words[1], subsequence($words, 3), $words[2]))]
  return if (empty($wrong)) then (
  ) else
    let $index := guard:_index($parents, $contents)
    return $wrong!guard:_found($index, .)
};

(:~
 : For such a parent: its insertion with the last "place" that is valid, or else its "flaw". An XInclude that
 : is there already, and that the DTD does not declare, may stand for any children.
 :)
declare %private function guard:_fitted ($plan as map(*), $parent as element()) as map(*)? {
  let $content := guard:_content-after($plan, $parent, guard:_edits-at($plan, $parent))
  let $children := $content[self::element()]!(
    if (
      namespace-uri(.) = "http://www.w3.org/2001/XInclude" and
        local-name(.) = "include" and
        empty(guard:_model(guard:_type(.)))
    ) then
      "*"
    else
      guard:_type(.)
  )
  let $with := guard:_with($plan, "into", $parent)
  let $place :=
    for $model in
      guard:_model(guard:_type-after($plan, $parent))[?filling = guard:_filling($content)]
    return if ($children = "*") then
      guard:_last-open-place($model, $children, $with!guard:_type(.))
    else if (exists($with)) then
      guard:_last-place($model, $children, $with!guard:_type(.))
    else (
    )
  return if (empty($place)) then
    map {"flaw": guard:_flaw($parent, "has content that its declaration does not allow")}
  else
    map {"do": "into", "at": $parent, "with": $with, "place": $place}[exists($with)]
};

(:~
 : The elements that are "new", and those whose name or attributes change. Each has "all" its attributes, of
 : which the "fresh" ones must be checked, and must have those that are required if it counts as a "whole".
 :)
declare %private function guard:_arrivals ($plan as map(*), $edits as map(*)*) as map(*)* {
  for $edit in $edits[?do = ("first", "last", "into", "before", "after", "instead")]
  for $new in $edit?with[not(guard:_has($plan?moved, generate-id(.)))]!descendant-or-self::element()
  return map {
    "at": $edit?at,
    "node": $new,
    "type": guard:_type($new),
    "all": $new/@*,
    "fresh": $new/@*,
    "new": true(),
    "whole": true()
  },
  for $old in
    guard:_ordered(
      ($edits[?do = ("attributes", "rename")]!?at, $edits[?do = "value"]!?at[self::attribute()]!..)
    )
  let $type := guard:_type-after($plan, $old)
  let $all := guard:_attributes-after($plan, $old)
  let $renamed := exists(guard:_with($plan, "rename", $old))
  let $fresh := if ($renamed) then
    $all!(
      if (.. is $old) then
        guard:_as-parsed($type, .)
      else
        .
    )
  else (
    $old/@*[exists(guard:_edits-at($plan, .))]!guard:_outcomes($plan, .),
    guard:_with($plan, "attributes", $old)
  )
  return map {
    "at": $old,
    "node": $old,
    "type": $type,
    "all": $all,
    "fresh": $fresh,
    "new": false(),
    "whole": $renamed
  }
};

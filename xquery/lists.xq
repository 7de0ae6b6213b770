(:~ The parts of a list or a "for", as one set of edits. :)
module namespace guard = "urn:polc:library";

declare %private function guard:_edit-key($do, $at) {
  concat($do, " ", generate-id($at))
};

(:~ Whether one of these nodes is in a set, or lies under an element that is. :)
declare %private function guard:_any-within($nodes as node()*, $set as item()) as xs:boolean {
  some $node in ($nodes, guard:_ordered($nodes!..)!(., ancestor::*)) satisfies
    guard:_has($set, generate-id($node))
};

(:~
 : Whether two parts do the same to one thing, or one changes what another deletes or replaces, or the
 : content that it overwrites.
 :)
declare %private function guard:_contradict($deleted as node()*, $others as map(*)*) as xs:boolean {
  let $replaced := $others[?do = "instead"]!?at
  let $set := $others[?do = "value"]!?at
  let $changed := (
    $others[not(?do = ("before", "after", "instead"))]!?at,
    $others[?do = ("before", "after", "instead")]!?at!..
  )
  let $overwritten := guard:_set($set!generate-id(.))
  let $filled := ($others[?do = ("first", "last", "into")]!?at, ($deleted, $set)[self::text()]!..)
  return exists(
    guard:_repeats(
      (
        $others[?do = ("value", "rename", "instead")]!guard:_edit-key(?do, ?at),
        ($deleted, $set)[self::attribute()]!guard:_edit-key(guard:_type(.), ..),
        for $edit in $others[?do = "attributes"]
        return guard:_distinct($edit?with!guard:_type(.))!guard:_edit-key(., $edit?at)
      )
    )
  ) or
    (
      exists($deleted) and
        guard:_any-within(($changed, $replaced), guard:_set($deleted!generate-id(.)))
    ) or
    (
      exists($replaced) and
        guard:_any-within(($changed, $deleted), guard:_set($replaced!generate-id(.)))
    ) or
    (some $element in $filled satisfies guard:_has($overwritten, generate-id($element)))
};

(:~ Edits with the same target and action as one, their sources in order. One with an "offset" goes in there. :)
declare %private function guard:_joined($edits as map(*)*) as map(*)* {
  let $keys := $edits!guard:_edit-key(?do, ?at)
  let $index := guard:_index($edits, $keys)
  for $key in guard:_distinct($keys)
  let $same := guard:_found($index, $key)
  let $placed := $same[exists(?offset)]
  let $with := $same[empty(?offset)]!?with
  return map {
    "do": head($same)?do,
    "at": head($same)?at,
    "with":
      if (empty($placed)) then
        $with
      else
        insert-before($with, $placed?offset, $placed?with)
  }
};

(:~ The edits of all parts, with one deletion and at most one edit of each kind at a node; or their faults. :)
declare %private function guard:_merged($parts as map(*)*) as map(*)* {
  let $deleted := guard:_ordered($parts[?do = "delete"]!?at)
  let $others := $parts[?do != "delete"]
  return if (exists($parts!?fault)) then
    $parts
  else if (guard:_contradict($deleted, $others)) then
    map {"fault": "conflict: Two parts change the same thing, or one changes what another removes."}
  else (
    guard:_outermost(map {"do": "delete", "at": $deleted}[exists($deleted)]), guard:_joined($others)
  )
};

declare %private function guard:_slots($plan as map(*), $do as xs:string, $at as node()) as map(*)* {
  (1 to count(guard:_with($plan, $do, $at)))!map {"do": $do, "at": $at, "offset": .}
};

(:~ Checked edits, with each insertion "into" an element made part of the edit at its place. :)
declare %private function guard:_placed-jointly($edits as map(*)*) as map(*)* {
  let $plan := guard:_plan($edits)
  let $placed :=
    for $edit in $edits[?do = "into"]
    let $parent := $edit?at
    let $slots := if (empty($edit?place)) then () else (
      guard:_slots($plan, "first", $parent),
      for $child in $parent/*
      return (
        guard:_slots($plan, "before", $child),
        if (guard:_goes($plan, $child)) then
          guard:_slots($plan, "instead", $child)
        else
          map {
            "do": "before",
            "at": $child,
            "offset": count(guard:_with($plan, "before", $child)) + 1
          },
        guard:_slots($plan, "after", $child)
      ),
      guard:_slots($plan, "last", $parent)
    )
    return map:put(
      head(($edit?place!subsequence($slots, . + 1, 1), map {"do": "last", "at": $parent})),
      "with",
      $edit?with
    )
  return if (empty($placed)) then
    $edits
  else (
    $edits[?do = "delete"], guard:_joined(($edits[not(?do = ("delete", "into"))], $placed))
  )
};

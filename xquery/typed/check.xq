(:~
 : The one check of validity, on the joint result of all the edits of a call. It goes from the root down to
 : each edit. An element that keeps its type is checked only where it changes, and any other one whole.
 :)
module namespace guard = "urn:polc:library";

(:~ The edits, if no part has a fault and their result is valid wherever they touch the document. :)
declare %private function guard:_checked($edits as map(*)*) as map(*)* {
  if (exists($edits!?fault)) then
    guard:_raise(head($edits!?fault))
  else if (empty($edits)) then () else if (exists($edits[?do = "value"]!?at!*)) then
    guard:_raise("invalid: The value can't be set: the element has child elements.")
  else
    let $tops := guard:_ordered($edits!?at!root(.))
    let $plan := guard:_typed-plan($edits, $tops)
    let $verdicts := $tops!guard:_root-element(.)!guard:_judged(
      $plan,
      .,
      guard:_root-letters(.),
      guard:_root-letters(.)
    )
    let $places := $verdicts!?places
    return if (empty($verdicts!?flaws)) then
      let $placed := guard:_with-places($edits, $places[not(?is-last)], "place", 0)
      let $final := if (empty($places[not(?is-last)])) then
        $plan
      else
        guard:_typed-plan($placed, $tops)
      return guard:_if-valid($placed, (guard:_link-flaws($final), guard:_key-flaws($final)))
    else if (exists($places[?is-open])) then
      guard:_checked(guard:_with-places($edits, $places[?is-open], "most", -1))
    else
      guard:_if-valid($edits, $verdicts!?flaws)
};

(:~
 : The edits, with a number for those that go "into" one of these places. A place "is-open" if another type of
 : its element has an earlier one, and that type may be the one that the elements above it need.
 :)
declare %private function guard:_with-places($edits, $places, $key, $shift) {
  let $index := guard:_index($places, $places!generate-id(?at))
  for $edit in $edits
  let $place := if ($edit?do eq "into") then
    head(guard:_found($index, generate-id($edit?at)))
  else ()
  return if (empty($place)) then
    $edit
  else
    map:put($edit, $key, $place?place + $shift)
};

(:~
 : A plan that also knows whose "content" and whose "attributes" change, what lies "above" a change, and what of
 : that lies right "below" an element. New "names" are kept apart, and a source from these trees is copied.
 :)
declare %private function guard:_typed-plan($given, $tops) {
  let $roots := guard:_set($tops!generate-id(.))
  let $moved := guard:_set($given!?moved!generate-id(.))
  let $apart := function ($node) {
    if (
      $node instance of element() and
        guard:_has($roots, generate-id(root($node))) and
        not(guard:_has($moved, generate-id($node)))
    ) then
      guard:_built(element source { $node })/*
    else
      $node
  }
  let $edits := $given!(
    if (?do = ("delete", "value", "rename")) then
      .
    else
      map:put(., "with", ?with!$apart(.))
  )
  let $renames := $edits[?do eq "rename"]
  let $in-place := $edits[?do = ("delete", "value")]!?at
  let $content := guard:_ordered(
    (
      $edits[?do = ("first", "last", "into")]!?at,
      $edits[?do = ("before", "after", "instead", "rename")]!?at!..,
      $edits[?do eq "delete"]!?at[not(self::attribute())]!..,
      $edits[?do eq "value"]!?at!(self::element(), self::text()/..)
    )
  )
  let $attributes := ($edits[?do eq "attributes"]!?at, $in-place[self::attribute()]!..)
  let $above := guard:_ordered(($content, $attributes, $renames!?at)!(., ancestor::*))
  return map:merge(
    (
      guard:_plan($edits[?do ne "rename"]),
      map {
        "edits": $edits,
        "tops": $tops,
        "names": guard:_plan($renames),
        "content": guard:_set($content!generate-id(.)),
        "attributes": guard:_set($attributes!generate-id(.)),
        "above": guard:_set($above!generate-id(.)),
        "below": guard:_index($above, $above!string(../generate-id(.)))
      }
    )
  )
};

(:~
 : The verdict on an element after the edits: the letters that it "fits", or else its "flaws", and the "places" of
 : what goes into it and the elements under it.
 : @param $before the letters that it had; none if it is new
 :)
declare %private function guard:_judged($plan, $element, $letters, $before) {
  let $id := generate-id($element)
  let $typed := guard:_typed($plan, $element, $letters)
  let $readings := $typed?readings
  let $is-changed := guard:_has($plan?attributes, $id)
  let $is-same := deep-equal($letters, $before)
  let $earlier := if ($is-same and not($is-changed)) then
    $readings
  else
    guard:_readings($before, $element/@*, $element)
  let $is-known := $is-same and empty($letters[2]) and deep-equal($readings!?key, $earlier!?key)
  let $below := guard:_found($plan?below, $id)
  return if (empty($readings)) then
    map {
      "flaws":
        guard:_noted(
          $plan,
          $element,
          if (empty($letters)) then
            "is not declared"
          else
            "has no type that it may have: see xsi:type and xsi:nil"
        )
    }
  else if (
    not($is-known) or
      guard:_has($plan?content, $id) or
      ($is-changed and exists($readings[2])) or
      exists($below[exists(guard:_letters-for($readings, guard:_type(.))[2])])
  ) then
    guard:_judged-with-content($plan, $typed, $earlier, $is-known)
  else
    let $inner :=
      for $child in $below
      let $own := guard:_letters-for($readings, guard:_type($child))
      return guard:_judged($plan, $child, $own, $own)
    let $flaws := (
      if ($is-changed) then
        guard:_noted(
          $plan,
          $element,
          guard:_flaws-in-attributes($typed, $readings, map {"element": $element}, true())
        )
      else (),
      $inner!?flaws
    )
    return map {"fits": $letters[empty($flaws)], "flaws": $flaws, "places": $inner!?places}
};

declare %private function guard:_noted($plan, $element, $flaws) {
  $flaws!(
    if ($plan?reports) then
      concat(guard:_address($element), " ", .)
    else
      guard:_flaw($element, .)
  )
};

declare %private function guard:_flaws-in-attributes($typed, $reading, $at, $is-known) {
  let $attributes := $typed?attributes
  return (
    guard:_attribute-flaws($reading?type?attributes, $attributes, $at, $is-known),
    if (empty($attributes[2])) then () else
      guard:_repeats(
        $attributes!concat(local-name(.), " ", namespace-uri(.))
      )!concat("has @", substring-before(., " "), " twice")
  )
};

(:~ For each of some children: its letter, or where that took a look inside, the verdict with the "letter" in it. :)
declare %private function guard:_verdicts($plan, $typed, $nodes, $earlier, $is-known) {
  for $node in $nodes
  return if (not($node instance of element())) then
    "."[$node instance of text() and translate($node, " &#9;&#13;&#10;", "") ne ""]
  else
    let $letters := guard:_letters-for($typed?readings, guard:_name-after($plan, $node))
    let $is-old := exists($node/..[. is $typed?node])
    let $is-untouched := $is-known and $is-old and not(guard:_has($plan?above, generate-id($node)))
    return if ($is-untouched and empty($letters[2])) then
      head(($letters, "0"))
    else
      let $verdict := guard:_judged(
        $plan,
        $node,
        $letters,
        guard:_letters-for($earlier[$is-old], guard:_type($node))
      )
      let $letter := string-join(
        if (exists($verdict?fits)) then
          $verdict?fits
        else (
          $letters, "0"
        ),
        "|"
      )
      return if ($is-untouched) then
        $letter
      else
        map:put($verdict, "letter", $letter)
};

declare %private function guard:_judged-with-content($plan, $typed, $earlier, $is-known) {
  let $element := $typed?node
  let $nodes := guard:_own-nodes($plan, $element)
  let $into := guard:_edits-at($plan, $element)[?do eq "into"]
  let $kept := guard:_verdicts($plan, $typed, $nodes, $earlier, $is-known)
  let $added := guard:_verdicts($plan, $typed, $into?with, $earlier, $is-known)
  let $letters := $kept!(
    if (. instance of map(*)) then
      ?letter
    else
      .
  )
  let $new := $added!(
    if (. instance of map(*)) then
      ?letter
    else
      .
  )
  let $inner := ($kept, $added)!(
    if (. instance of map(*)) then
      .
    else ()
  )
  let $at := map {"element": $element, "fresh": empty($earlier) and not($plan?reports)}
  let $is-sure := $is-known and empty($typed?readings[2])
  let $tries :=
    for $reading in $typed?readings
    let $flaws := (
      if ($is-sure and not(guard:_has($plan?attributes, generate-id($element)))) then () else
        guard:_flaws-in-attributes($typed, $reading, $at, $is-sure),
      guard:_text-flaw(
        $reading,
        $nodes,
        ($letters, $new),
        map:put($at, "fresh", not($plan?reports))
      )
    )
    let $place := if ($reading?nil) then
      0
    else
      guard:_place-in($reading?type, $letters, $new, $into?most)
    return map {
      "letter": $reading?letter,
      "place": $place[empty($flaws)],
      "flaws": ($flaws, "has content that its declaration does not allow"[empty($place)])
    }
  let $best := max($tries!?place)
  let $flaws := (
    if (exists($best)) then () else
      guard:_noted($plan, $element, guard:_distinct(head($tries)?flaws)),
    $inner!?flaws
  )
  return map {
    "fits": guard:_distinct($tries[?place = $best]!?letter)[empty($flaws)],
    "flaws": $flaws,
    "places":
      (
        $inner!?places,
        $best[exists($into)]!map {
          "at": $element,
          "place": .,
          "is-last": . eq count($letters[. ne "."]),
          "is-open": $tries!?place < .
        }
      )
  }
};

(:~ The faults after some edits that there were not as often before. :)
declare %private function guard:_new-faults($after, $before) {
  let $old := guard:_index($before, $before!?fault)
  let $new := guard:_index($after, $after!?fault)
  return $after[count(guard:_found($new, ?fault)) gt count(guard:_found($old, ?fault))]
};

(:~ The elements whose type, and so that of all under them, can change without their being new. :)
declare %private function guard:_retyped($plan) {
  let $edits := $plan?edits
  return (
    $edits[?do eq "rename"]!?at,
    $edits[?do = ("delete", "value")]!?at[self::attribute()][guard:_type(.) =
      ("@xsi:type", "@xsi:nil")]!..,
    $edits[?do eq "attributes"][?with!guard:_type(.) = ("@xsi:type", "@xsi:nil")]!?at,
    $edits[$guard:_types-by-order]!?at!(self::element(), parent::*)
  )
};

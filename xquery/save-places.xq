(:~ Puts the elements that come at real places, among the hidden nodes, and says which rights would cover each. :)
module namespace guard = "urn:polc:library";

(:~ One way to make a change: an operation, its real target, and what it brings in. :)
declare %private function guard:_way($kind, $at, $with) {
  for $target in $at
  return map {"kind": $kind, "at": $target, "with": $with}
};

(:~ The child of a real parent that is a node of its view, or holds it. :)
declare %private function guard:_top-in($parent, $node) {
  $node!(., ancestor::*)[.. is $parent]
};

(:~ The real nodes for new items. An element that moves is the real one. :)
declare %private function guard:_nodes-for($items) {
  $items!(
    if (?node/self::text()) then
      text { ?text }
    else
      head((?real, ?node))
  )
};

declare %private function guard:_has-place($models, $child) {
  exists(
    for $model in $models
    let $letter := guard:_letter-in($model, $child)
    let $states := tokenize($model?automaton, "\(")[contains(., ")")] ! xs:integer(substring-before(., ")"))
    return $states[guard:_next($model?automaton, ., $letter) ne 0]
  )
};

(:~
 : Where items go in a gap that holds no node of the view: after its "left" element, or else first. They go into a
 : hidden element only if both neighbours lie in it, or the parent could hold no such element.
 :)
declare %private function guard:_empty-gap-place($gap, $items) {
  let $left := guard:_top-in($gap?parent, $gap?left)
  let $right := guard:_top-in($gap?parent, $gap?right)
  let $models := guard:_models-of($gap?parent)
  let $fits := empty($items?node[self::element()][not(guard:_has-place($models, .))])
  let $lifted := ($gap?left, $gap?right)[not(.. is $gap?parent)]
  return if (exists($lifted) and (($left is $right) or not($fits))) then
    map {
      "do":
        if (head($lifted) is $gap?left) then
          "after"
        else
          "before",
      "at": head($lifted)
    }
  else if (exists($left)) then
    map {"do": "after", "at": $left}
  else
    map {"do": "first", "at": $gap?parent}
};

(:~
 : The insertions that would put an element at its place in the view, and into the same real parent.
 : @param $sides whether no text parts it from the "start" of its gap, from the "end", and from the "slot" that it takes
 :)
declare %private function guard:_ways-in($gap, $holder, $slot, $sides, $new) {
  let $beside := function ($kind, $sibling) { guard:_way($kind, $sibling[.. is $holder], $new) }
  let $within := function ($kind) { guard:_way($kind, $gap?parent[. is $holder], $new) }
  return (
    if (not($sides = "start")) then () else if (empty($gap?left)) then
      $within("insert-first")
    else
      $beside("insert-after", $gap?left),
    if (not($sides = "end")) then () else if (empty($gap?right)) then
      $within("insert-last")
    else
      $beside("insert-before", $gap?right),
    if (not($sides = "slot")) then () else (
      $beside("insert-before", $slot), $beside("insert-after", $slot)
    ),
    $within("insert-into")
  )
};

(:~
 : One more element on its way through a content model: the tries that can take it, at each place in its range.
 : A try has a "state", the number of children that it has "passed", and the "places" that it has used.
 :)
declare %private function guard:_tries-with($model, $types, $tries, $new) {
  let $next :=
    for $try in $tries
    let $least := max(($try?passed, $new?least))
    for $place in ($least to $new?most)[. lt $least + 20 or . gt $new?most - 20]
    let $state := guard:_run-model(
      $model?automaton,
      $try?state,
      (
        subsequence($types, $try?passed + 1, $place - $try?passed),
        guard:_letter-in($model, $new?node)
      )
    )
    where $state ne 0
    return map {"state": $state, "passed": $place, "places": ($try?places, $place)}
  let $keys := $next!concat(?state, " ", ?passed)
  let $index := guard:_index($next, $keys)
  return guard:_distinct($keys)!head(guard:_found($index, .))
};

(:~
 : The edits of a parent's children. If those are not valid, but would be with the elements that come on another
 : side of hidden ones, they are put there. An edit that is free to move knows its "gap".
 :)
declare %private function guard:_arranged($parent, $edits) {
  let $plan := guard:_plan($edits)
  let $free := $edits[exists(?gap)]
  return if (empty($free) or empty(guard:_unfit($plan, $parent))) then
    $edits
  else
    let $kept := $parent/*[not(guard:_goes($plan, .))]
    let $numbers := guard:_index(1 to count($kept), $kept!generate-id(.))
    let $number := function ($node) {
      guard:_top-in($parent, $node)!guard:_found($numbers, generate-id(.))
    }
    let $news :=
      for $edit in $free
      return $edit?with!map {
        "node": .,
        "least": head(($number($edit?gap?left), 0)),
        "most": head(($number($edit?gap?right), count($kept) + 1)) - 1
      }
    let $valid :=
      for $model in guard:_models-of($parent)
      let $types := $kept!guard:_letter-in($model, .)
      let $tries := fold-left(
        $news,
        map {"state": 1, "passed": 0},
        function ($tries, $new) { guard:_tries-with($model, $types, $tries, $new) }
      )
      return $tries[guard:_is-final(
        $model?automaton,
        guard:_run-model($model?automaton, ?state, subsequence($types, ?passed + 1))
      )]
    let $places := array { head($valid)?places }
    return if (empty($valid)) then
      $edits
    else (
      $edits[empty(?gap)],
      guard:_joined(
        for $k in 1 to array:size($places)
        let $new := subsequence($news, $k, 1)
        return if ($places($k) eq 0) then
          map {"do": "first", "at": $parent, "with": $new?node}
        else
          map {"do": "after", "at": subsequence($kept, $places($k), 1), "with": $new?node}
      )
    )
};

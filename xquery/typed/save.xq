(:~ What a save asks of a schema. :)
module namespace guard = "urn:polc:library";

(:~ The ID of an element of a view, which has no type: what it has in attributes of the names that IDs have there. :)
declare %private function guard:_id-of($element) {
  string-join(
    $element/@*[contains($guard:_id-names, concat(" ", guard:_type(.), " ")) or
      contains(
        $guard:_id-names,
        concat(" ", guard:_type($element), guard:_type(.), " ")
      )]!guard:_tokens(.),
    " "
  )
};

(:~ The content models that an element of the document can have: each an "automaton", with its "reading". :)
declare %private function guard:_models-of($parent) {
  let $plan := guard:_typed-plan((), ())
  for $reading in guard:_typed($plan, $parent, guard:_letters-of($plan, $parent))?readings
  return map { "automaton": $guard:_automata($reading?type?automaton), "reading": $reading }
};

(:~ What stands for a child in one of them. Of several letters, it is the first that the child fits. :)
declare %private function guard:_letter-in($model, $child) {
  let $letters := guard:_letters-for($model?reading, guard:_type($child))
  return head(
    (
      if (empty($letters[2])) then () else
        guard:_judged(guard:_typed-plan((), ()), $child, $letters, ())?fits,
      $letters,
      "0"
    )
  )
};

(:~ The parent, if its children would not be valid after some edits. :)
declare %private function guard:_unfit($plan, $parent) {
  let $children := guard:_content-after(
    $plan,
    $parent,
    guard:_edits-at($plan, $parent)
  )[self::element()]
  return $parent[empty(
    for $model in guard:_models-of($parent)
    return $model[guard:_accepts($model?automaton, $children!guard:_letter-in($model, .))]
  )]
};

(:~
 : Looks names up in the schema's tables, and runs content models.
 :)
module namespace guard = "urn:polc:library";

(:~
 : The number that a table such as " title>2 para>3 " gives a name, or 0. Like the other
 : functions that run once for each child, it declares no types: checking them costs more than its work.
 :)
declare %private function guard:_look-up ($table, $name) {
  xs:integer(concat("0", substring-before(substring-after($table, concat(" ", $name, ">")), " ")))
};

(:~
 : A table with the shared sets that it starts by naming, as in "#3 #7; title para ", spelled out.
 :)
declare %private function guard:_unfolded ($table) {
  string-join(($table, guard:_shared-sets($table)), " ")
};

declare %private function guard:_shared-sets ($table) {
  tokenize(substring-before($table, ";"), " ")!guard:_unfolded(
    $guard:_sets(xs:integer(substring(., 2)))
  )
};

(:~
 : Where a state leads a child that it does not list, but has in a shared set, as in "#3>2; title>1 ".
 :)
declare %private function guard:_next-by-set ($table, $child) {
  for $entry in tokenize(substring-before($table, ";"), " ")
  let $set := $guard:_sets(xs:integer(substring(substring-before($entry, ">"), 2)))
  where contains(guard:_unfolded($set), concat(" ", $child, " "))
  return xs:integer(substring-after($entry, ">"))
};

(:~
 : The state of a content model after one more child. State 0 accepts nothing.
 :)
declare %private function guard:_next ($model, $state, $child) {
  if ($state eq 0) then
    0
  else
    let $table := array:get($model?states, $state)
    let $next := guard:_look-up($table, $child)
    return if ($next ne 0) then
      $next
    else
      sum(guard:_next-by-set($table, $child))
};

(:~
 : Whether none of these children leads out of a state.
 :)
declare %private function guard:_stays ($model, $state, $children) {
  empty(guard:_distinct($children)[guard:_next($model, $state, .) ne $state])
};

(:~
 : The state after these children. A long list is halved until a part leaves the state as it is, which most do.
 : The "+ 0" makes a lazy engine take each step at once, where it would pile up a call for each child.
 :)
declare %private function guard:_run-model ($model, $state, $children) {
  let $count := count($children)
  return if ($count eq 0) then
    $state
  else if ($count le 8) then
    fold-left($children, $state, function ($at, $child) { guard:_next($model, $at, $child) + 0 })
  else if (guard:_stays($model, $state, $children)) then
    $state
  else
    guard:_run-model(
      $model,
      guard:_run-model($model, $state, subsequence($children, 1, $count idiv 2)) + 0,
      subsequence($children, $count idiv 2 + 1)
    )
};

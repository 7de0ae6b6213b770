(:~
 : Looks names up in the schema's tables, and runs content models. The functions that run once for each child
 : declare no types: checking them costs more than their work.
 :)
module namespace guard = "urn:polc:library";

(:~ What a table such as " title>2 para>3 " has for a name. :)
declare %private function guard:_entry($table, $name) {
  substring-before(substring-after($table, concat(" ", $name, ">")), " ")
};

(:~ The same as a number, or 0. :)
declare %private function guard:_look-up($table, $name) {
  xs:integer(concat("0", guard:_entry($table, $name)))
};

(:~ A table with the shared sets that it names, as in " #3 #7 title para ", spelled out. :)
declare %private function guard:_unfolded($table) {
  concat($table, string-join((
    tail(tokenize($table, "#")) ! guard:_unfolded($guard:_sets(xs:integer(substring-before(., " ")))), (: if sets :)
    ""
  ), ""))
};

(:~
 : The table of a state. A model is written as in "(1) title>2 ((2)) para>2 |(3) …": the moves of a state run from
 : its number to the next bar, and a final state has two pairs of brackets.
 :)
declare %private function guard:_moves($model, $state) {
  substring-before(substring-after($model, concat("(", $state, ")")), "|")
};

declare %private function guard:_is-final($model, $state) { contains($model, concat("((", $state, "))")) };

(:~ The state after one more child. State 0 accepts nothing. :)
declare %private function guard:_next($model, $state, $child) {
  let $table := guard:_moves($model, $state)
  let $next := xs:integer(concat("0", substring-before(substring-after($table, concat(" ", $child, ">")), " ")))
  return
    if ($next eq 0) then sum( (: if sets :)
      for $entry in tail(tokenize($table, "#"))
      where contains(guard:_unfolded($guard:_sets(xs:integer(substring-before($entry, ">")))), concat(" ", $child, " "))
      return xs:integer(substring-after(substring-before($entry, " "), ">"))) else
    $next
};

declare %private function guard:_stays($model, $state, $children) {
  empty(guard:_distinct($children)[guard:_next($model, $state, .) ne $state])
};

(:~
 : The state after these children. A long list is halved until a part leaves the state as it is. The "+ 0" makes a
 : lazy engine take each step at once, where it would pile up a call for each child.
 :)
declare %private function guard:_run-model($model, $state, $children) {
  let $half := count($children) idiv 2
  return
    if (empty($children)) then $state
    else if ($half le 4) then fold-left($children, $state, function($at, $child) { guard:_next($model, $at, $child) + 0 })
    else if (guard:_stays($model, $state, $children)) then $state
    else guard:_run-model($model,
      guard:_run-model($model, $state, subsequence($children, 1, $half)) + 0, subsequence($children, $half + 1))
};

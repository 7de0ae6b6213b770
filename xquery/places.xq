(:~ Where new elements fit among the children of an element. :)
module namespace guard = "urn:polc:library";

(:~ How many children precede the last place before a child where new ones fit. One pass tries all places. :)
declare %private function guard:_last-place($model, $children, $new) {
  let $base := string-length($model)
  let $tries := if (empty($children)) then () else guard:_advance($model, $base, [1], $new, $children)
  return head(tail($tries)[guard:_is-final($model, . mod $base)]) ! (. idiv $base)
};

(:~
 : The tries after these children, latest first. Each is its place times $base, which exceeds every state, plus the
 : state that it has reached. Of those that reach the same state, only the latest matters. Ahead of them goes the one that has inserted
 : nothing yet. Children that leave the state as it is are passed at once, if the new ones fit before none of them,
 : or fit alike before all.
 :)
declare %private function guard:_advance($model, $base, $earlier, $new, $children) {
  let $tries := $earlier?*, $count := count($children), $state := head($tries) mod $base
  let $entered := guard:_run-model($model, $state, $new)
  return if ($count gt 1 and not($entered = (0, $state) and guard:_stays($model, $state, $children))) then
    let $left := array { guard:_advance($model, $base, $earlier, $new, subsequence($children, 1, $count idiv 2)) }
    return guard:_advance($model, $base, $left, $new, subsequence($children, $count idiv 2 + 1))
  else
    let $place := head($tries) - $state + ($count - 1) * $base
    let $moved := (
      $place + guard:_next($model, $entered, subsequence($children, $count)),
      tail($tries) ! (. - . mod $base + guard:_run-model($model, . mod $base, $children)))
    let $states := $moved ! (. mod $base)
    return (
      $place + $base + guard:_run-model($model, $state, $children),
      for $reached at $i in $states
      where $reached ne 0 and head(index-of($states, $reached)) eq $i
      return subsequence($moved, $i, 1))
};

(:~
 : Where new elements fit beside an XInclude, which can stand for any children.
 :)
module namespace guard = "urn:polc:library";

(:~
 : These states, and all that any children lead to from them.
 :)
declare %private function guard:_onward ($model as map(*), $states as xs:integer*) as xs:integer* {
  let $live := distinct-values($states[. ne 0])
  let $more := distinct-values(
    (
      $live,
      $live!tokenize(array:get($model?states, .), "[ ;]")[. ne ""]!xs:integer(
        substring-after(., ">")
      )
    )
  )
  return if (count($more) eq count($live)) then
    $live
  else
    guard:_onward($model, $more)
};

(:~
 : How many children precede the last place where new ones fit, if each "*" can stand for any children.
 :)
declare %private function guard:_last-open-place (
  $model as map(*),
  $children as xs:string*,
  $new as xs:string*
) as xs:integer? {
  head(
    for $place in
      if (empty($new)) then
        0
      else
        reverse(0 to count($children))
    let $stretches := tokenize(string-join(insert-before($children, $place + 1, $new), " "), "\*")
    let $run := function ($states, $stretch) {
      $states!guard:_run-model($model, ., tokenize($stretch, " ")[. ne ""])
    }
    where fold-left(
      tail($stretches),
      $run(1, head($stretches)),
      function ($states, $stretch) { $run(guard:_onward($model, $states), $stretch) }
    ) =
      $model?final
    return $place
  )
};

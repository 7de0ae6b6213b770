(:~ Where new elements fit beside an XInclude, which can stand for any children. :)
module namespace guard = "urn:polc:library";

(:~ These states, and all that any children lead to from them. :)
declare %private function guard:_onward($model, $states) {
  let $live := distinct-values($states[. ne 0])
  let $next := $live ! guard:_moves($model, .) ! tail(tokenize(., ">")) ! xs:integer(substring-before(., " "))
  return if (exists($next[not(. = $live)])) then guard:_onward($model, ($live, $next)) else $live
};

(:~ Whether these children can be accepted, if each "*" stands for any. :)
declare %private function guard:_accepts-open($model, $states, $children) {
  let $open := head(index-of(($children, "*"), "*"))
  let $reached := $states ! guard:_run-model($model, ., subsequence($children, 1, $open - 1))
  return
    if ($open gt count($children)) then exists($reached[guard:_is-final($model, .)])
    else guard:_accepts-open($model, guard:_onward($model, $reached), subsequence($children, $open + 1))
};

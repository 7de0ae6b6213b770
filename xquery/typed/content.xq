(:~ An element's children and text against one of its types. Text that is not blank has the letter ".". :)
module namespace guard = "urn:polc:library";

(:~ The states that some children can lead to, where each may have several letters. :)
declare %private function guard:_run-all($model, $states, $children) {
  if (not(contains(string-join($children, ""), "|"))) then
    $states!guard:_run-model($model, ., $children)[. ne 0]
  else if (empty($children[2])) then
    distinct-values(
      for $letter in tokenize($children, "\|")
      return $states!guard:_next($model, ., $letter)
    )[. ne 0]
  else
    let $half := count($children) idiv 2
    let $reached := array { guard:_run-all($model, $states, subsequence($children, 1, $half)) }
    return if (array:size($reached) eq 0) then () else
      guard:_run-all($model, $reached?*, subsequence($children, $half + 1))
};

declare %private function guard:_accepts($model, $children) {
  exists(guard:_run-all($model, 1, $children)[guard:_is-final($model, .)])
};

declare %private function guard:_among($children, $letters) {
  $children[contains($letters, concat(" ", head(tokenize(., "\|")), " ")) or
    (contains(., "|") and tokenize(., "\|") = tokenize($letters, " "))]
};

(:~ Whether children meet what a type's automaton leaves open: large counts, and the members of an interleaving. :)
declare %private function guard:_meets-groups($type, $children) {
  empty(
    for $group in $type?groups
    let $members := guard:_among($children, $group?letters)
    for $demand in $group[exists($members)]?demands
    let $own := guard:_among($members, $demand?letters)
    return $demand[not(
      if (exists($demand?automaton)) then
        guard:_accepts($guard:_automata($demand?automaton), $own)
      else
        count($own) ge $demand?min and not(count($own) > $demand?max)
    )]
  )
};

(:~
 : How many elements precede the last valid place for $new ones, which is at $most if that is given. With no
 : new ones, it tells whether the content is valid.
 :)
declare %private function guard:_place-in($type, $content, $new, $most) {
  let $model := $guard:_automata($type?automaton)
  let $children := if ($type?text = "placed") then
    $content
  else
    $content[. ne "."]
  let $count := count($children[. ne "."])
  let $is-valid := function ($all) {
    guard:_accepts($model, $all) and guard:_meets-groups($type, $all)
  }
  return if (empty($most) and $is-valid(($children, $new))) then
    $count
  else if (empty($new)) then () else if (
    empty(
      ($most, $type?groups!?demands!?automaton, ($children, $new)[. eq "." or contains(., "|")])
    )
  ) then
    guard:_last-place($model, $children, $new)[guard:_meets-groups($type, ($children, $new))]
  else
    let $all := array { $children }
    let $starts := array { (1 to array:size($all))[$all(.) ne "."], array:size($all) + 1 }
    return head(
      reverse(0 to min(($most, $count)))[$is-valid(insert-before($children, $starts(. + 1), $new))]
    )
};

(:~ What is wrong with an element's text under one reading, or with its having children at all. :)
declare %private function guard:_text-flaw($reading, $nodes, $letters, $at) {
  let $type := $reading?type
  let $declaration := $reading?declaration
  return if ($reading?nil) then
    "is nil, and not empty"[exists($letters) or guard:_text-of($nodes) ne ""]
  else if (exists($type?value) or exists($declaration?fixed)) then
    let $text := guard:_text-of($nodes)
    let $value := guard:_element-value($reading, $text, $at)
    return if ($letters != ".") then
      "has content that its declaration does not allow"
    else
      "has a wrong value"[empty($value) or not(guard:_is-as-fixed($reading, $text, $value))]
  else
    "has text that its declaration does not allow"[if ($type?text = "none") then
      guard:_text-of($nodes) ne ""
    else
      empty($type?text) and $letters = "."]
};

(:~ The value of an element with this text, if that is valid. :)
declare %private function guard:_element-value($reading, $text, $at) {
  let $default := $reading?declaration?default[$text eq ""]
  return if (empty($reading?type?value)) then
    head(($default, $text))
  else
    guard:_value($reading?type?value, head(($default, $text)), $at[empty($default)])
};

(:~ A fixed value must be written as the schema writes it, since libxml2 takes no other spelling. :)
declare %private function guard:_is-as-fixed($reading, $text, $value) {
  empty($reading?declaration?fixed) or
    $text = ("", $reading?declaration?default) or
    (contains($value, "QName:{") and $value = guard:_element-value($reading, "", ()))
};

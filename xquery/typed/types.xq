(:~ Finds the types of elements. A "letter" is the number of a declaration, and "3|7" stands for either of two. :)
module namespace guard = "urn:polc:library";

(:~ The entry for a name in a table that may have wildcards: "p:*" for a namespace, and "*" for all others. :)
declare %private function guard:_by-name($table, $key) {
  let $cell := guard:_entry($table, $key)
  return if ($cell ne "" or not(contains($table, "*>"))) then
    $cell
  else
    head(
      (
        guard:_entry($table, concat(substring-before($key, ":"), ":*"))[. ne ""],
        guard:_entry($table, "*")
      )
    )
};

(:~ The letters that a child of this name can have. A type lists only those that are not the usual ones. :)
declare %private function guard:_letters-for($readings, $key) {
  let $cells :=
    for $reading in $readings
    let $own := guard:_by-name(string($reading?type?children), $key)
    return if ($own ne "") then
      $own
    else
      guard:_entry($guard:_usual-letters, $key)
  return if (empty($cells[2]) and not(contains(string($cells), "|"))) then
    $cells[not(. = ("", "0"))]
  else
    guard:_distinct($cells!tokenize(., "\|"))[. ne "0"]
};

declare %private function guard:_instance-attribute($attributes, $local) {
  head(
    $attributes[local-name(.) eq $local][namespace-uri(.) =
      "http://www.w3.org/2001/XMLSchema-instance"]
  )
};

(:~
 : The ways to read an element that has these attributes: each a "letter", its "declaration", a "type", and
 : whether it is "nil". Those with the same "key" are the same.
 :)
declare %private function guard:_readings($letters, $attributes, $element) {
  for $letter in $letters
  let $declaration := $guard:_declarations($guard:_letters(xs:integer($letter)))
  let $named := if (empty($declaration?substitutes)) then () else
    guard:_instance-attribute($attributes, "type")
  let $nil := if (empty($declaration?nil)) then () else
    guard:_instance-attribute($attributes, "nil")
  let $is-nil := $nil!guard:_tokens(.) = ("true", "1")
  where empty($nil) or $declaration?nil = "any" or ($declaration?nil = "false" and not($is-nil))
  return (
    if (empty($named)) then
      $declaration?types
    else
      guard:_type-named($declaration, $named, $element)
  )!map {
    "letter": $letter,
    "declaration": $declaration,
    "type": $guard:_types(.),
    "nil": $is-nil,
    "key": concat(., $is-nil)
  }
};

declare %private function guard:_type-named($declaration, $attribute, $element) {
  for $name in guard:_expanded(guard:_collapsed(string($attribute)), $element)
  let $key := guard:_key(substring(substring-before($name, "}"), 2), substring-after($name, "}"))
  return guard:_look-up(guard:_unfolded($guard:_substitutes($declaration?substitutes)), $key)[. ne
    0]
};

declare %private function guard:_root-element($top) {
  if ($top instance of element()) then
    $top
  else
    $top/*
};

declare %private function guard:_root-letters($root) {
  guard:_letters-for(map {"type": map {"children": $guard:_root-table}}, guard:_type($root))
};

(:~ An element's name, its attributes, its children and its text, as they are after the edits of a plan. :)
declare %private function guard:_name-after($plan, $element) {
  if (guard:_has($plan?above, generate-id($element))) then
    guard:_type-after($plan?names, $element)
  else
    guard:_type($element)
};

declare %private function guard:_own-attributes($plan, $element) {
  if (guard:_has($plan?attributes, generate-id($element))) then
    guard:_attributes-after($plan, $element)
  else
    $element/@*
};

declare %private function guard:_own-nodes($plan, $element) {
  if (guard:_has($plan?content, generate-id($element))) then
    guard:_content-after($plan, $element, guard:_edits-at($plan, $element))
  else
    $element/node()
};

declare %private function guard:_own-children($plan, $element) {
  if (not(guard:_has($plan?content, generate-id($element)))) then
    $element/*
  else
    let $children := guard:_own-nodes($plan, $element)[self::element()]
    let $into := guard:_edits-at($plan, $element)[?do eq "into"]
    return if (empty($into?place)) then (
      $children, $into?with
    ) else
      insert-before($children, $into?place + 1, $into?with)
};

declare %private function guard:_text-of($nodes) {
  string-join($nodes[self::text()]!string(.), "")
};

(:~ A typed element: its "node", its "attributes" and its "readings". :)
declare %private function guard:_typed($plan, $element, $letters) {
  let $attributes := guard:_own-attributes($plan, $element)
  return map {
    "node": $element,
    "attributes": $attributes,
    "readings": guard:_readings($letters, $attributes, $element)
  }
};

declare %private function guard:_typed-root($plan, $top) {
  guard:_root-element($top)!guard:_typed($plan, ., guard:_root-letters(.))
};

declare %private function guard:_typed-child($plan, $parent, $child) {
  guard:_typed($plan, $child, guard:_letters-under($plan, $parent, $child))
};

(:~ A child's letters. Where XML Schema offers several, the children before it decide. :)
declare %private function guard:_letters-under($plan, $parent, $child) {
  let $letters := guard:_letters-for($parent?readings, guard:_name-after($plan, $child))
  return if (empty($letters[2]) or not($guard:_types-by-order)) then
    $letters
  else
    let $model := $guard:_automata(head($parent?readings)?type?automaton)
    let $siblings := guard:_own-children($plan, $parent?node)
    let $before := subsequence(
      $siblings,
      1,
      head(index-of($siblings!generate-id(.), generate-id($child))) - 1
    )
    let $states := guard:_run-all(
      $model,
      1,
      $before!string-join(guard:_letters-for($parent?readings, guard:_name-after($plan, .)), "|")
    )
    return head(($letters[exists(guard:_run-all($model, $states, .))], $letters))
};

(:~ The letters of any element of a document. :)
declare %private function guard:_letters-of($plan, $element) {
  let $parent := $element/parent::*
  return if (empty($parent)) then
    guard:_root-letters($element)
  else
    guard:_letters-under(
      $plan,
      guard:_typed($plan, $parent, guard:_letters-of($plan, $parent)),
      $element
    )
};

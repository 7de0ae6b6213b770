(:~ Identity constraints. A path is its steps, each a name or a wildcard, after "//" if it starts at any depth. :)
module namespace guard = "urn:polc:library";

declare %private function guard:_passes($test, $key) {
  $test = ($key, "*", concat(substring-before($key, ":"), ":*"))
};

(:~ What some steps lead to from a typed element: typed elements, each with its "address", or an attribute's "value". :)
declare %private function guard:_along($plan, $typed, $steps, $address) {
  let $step := head($steps)
  return if (empty($step)) then
    map:put($typed, "address", $address)
  else if (starts-with($step, "@")) then
    guard:_attribute-values($typed, substring($step, 2), $address)
  else
    let $children := array { guard:_own-children($plan, $typed?node) }
    return (
      if ($step eq "//") then
        guard:_along($plan, $typed, tail($steps), $address)
      else (),
      for $i in 1 to array:size($children)
      where $step eq "//" or guard:_passes($step, guard:_name-after($plan, $children($i)))
      return let $child := guard:_typed-child($plan, $typed, $children($i))
        return if (empty($child?readings!?declaration?substitutes)) then () else
          guard:_along(
            $plan,
            $child,
            if ($step eq "//") then
              $steps
            else
              tail($steps),
            concat($address, "/", $i)
          )
    )
};

declare %private function guard:_attribute-values($typed, $test, $address) {
  let $type := head($typed?readings)?type
  let $keys := $typed?attributes!guard:_type(.)
  for $each in
    (
      $typed?attributes!map {
        "name": guard:_type(.),
        "value": string(.),
        "at": map {"element": $typed?node}
      },
      $type?omitted[not(?name = $keys)]
    )
  where guard:_passes($test, substring($each?name, 2))
  return map {
    "address": concat($address, $each?name),
    "value":
      head($type!guard:_attribute-types(?attributes, $each?name))!guard:_value(
        .,
        $each?value,
        $each?at
      )
  }
};

(:~ What any of some paths leads to, each once. :)
declare %private function guard:_selected($plan, $typed, $paths) {
  let $all := tokenize($paths, "\|")!guard:_along($plan, $typed, tokenize(., " ")[. ne "."], "")
  return if (not(contains($paths, "|"))) then
    $all
  else
    let $index := guard:_index($all, $all!?address)
    return guard:_distinct($all!?address)!head(guard:_found($index, .))
};

(:~ A field's value; "" if it has none, and "!" if it has several or is no value at all. :)
declare %private function guard:_field($plan, $typed, $paths) {
  let $found := guard:_selected($plan, $typed, $paths)
  let $reading := head(head($found)?readings)
  return if (exists($found[2])) then
    "!"
  else if (empty($reading)) then
    string($found?value)
  else if (empty($reading?type?value)) then
    "!"
  else if ($reading?nil) then
    ""
  else
    string(
      guard:_element-value(
        $reading,
        guard:_text-of(guard:_own-nodes($plan, $found?node)),
        map {"element": $found?node}
      )
    )
};

(:~ For each element that a constraint selects: its fields as one string, "" if it lacks one, or "!". :)
declare %private function guard:_rows($plan, $scope, $constraint) {
  for $target in guard:_selected($plan, $scope, $constraint?selector)
  let $fields := $constraint?fields!guard:_field($plan, $target, .)
  return if ($fields = "!") then
    "!"
  else if ($fields = "") then
    ""
  else
    string-join($fields!concat(string-length(.), " ", .), "")
};

(:~ The rows that a reference can find at an element: its own, and those that just one of its children has. :)
declare %private function guard:_known-rows($plan, $typed, $number) {
  let $constraint := $guard:_constraints($number)
  let $inner := if (
    not($constraint?nests) and $typed?readings!?declaration?constraints = $number
  ) then () else
    guard:_own-children(
      $plan,
      $typed?node
    )!guard:_distinct(guard:_known-rows($plan, guard:_typed-child($plan, $typed, .), $number))
  let $repeated := guard:_set(guard:_repeats($inner))
  return (
    if ($typed?readings!?declaration?constraints = $number) then
      guard:_rows($plan, $typed, $constraint)
    else (),
    $inner[not(guard:_has($repeated, .))]
  )
};

declare %private function guard:_constraint-faults($plan, $scope, $constraint) {
  let $rows := guard:_rows($plan, $scope, $constraint)
  let $whole := $rows[not(. = ("", "!"))]
  let $wrong := if (empty($constraint?refers)) then
    let $repeated := guard:_set(guard:_repeats($whole))
    return $whole[guard:_has($repeated, .)]
  else if (empty($whole)) then () else
    let $known := guard:_set(guard:_known-rows($plan, $scope, $constraint?refers))
    return $whole[not(guard:_has($known, .))]
  return ($rows[. eq "!" or (. eq "" and $constraint?is-key)], $wrong)!map {
    "node": $scope?node,
    "name": $constraint?name,
    "fault": concat(generate-id($scope?node), " ", $constraint?name, " ", .)
  }
};

(:~
 : The faults at and under a typed element. With a set of $entered elements no others count, nor do constraints
 : that read none of the $names.
 :)
declare %private function guard:_key-faults($plan, $typed, $entered, $names) {
  for $constraint in head($typed?readings)?declaration?constraints!$guard:_constraints(.)
  where empty($entered) or empty($constraint?reads) or $constraint?reads = $names
  return guard:_constraint-faults($plan, $typed, $constraint),
  for $child in guard:_own-children($plan, $typed?node)
  where if (empty($entered)) then
    true()
  else
    guard:_has($entered, generate-id($child))
  return guard:_key-faults($plan, guard:_typed-child($plan, $typed, $child), $entered, $names)
};

declare %private function guard:_key-flaws($plan) {
  let $edits := $plan?edits
  let $coming := ($edits[not(?do = ("value", "rename"))]!?with, guard:_retyped($plan))!(
    ., descendant::*
  )
  let $going := $edits[?do = ("delete", "instead", "value")]!?at!(
    if (self::text()) then
      ..
    else (
      ., descendant::*
    )
  )
  let $names := guard:_distinct(
    (
      ($coming, $going)[not(self::text())]!(., @*)!guard:_type(.),
      $edits[?do eq "rename"]!guard:_name-after($plan, ?at),
      $edits[not(?do = ("value", "rename"))][exists(?with[self::text()])]!?at!(
        self::element(), parent::*
      )!guard:_type(.)
    )
  )
  let $entered := guard:_set(($coming, $edits!?at!(., ancestor::*))!generate-id(.))
  for $top in $plan?tops
  let $faults := function ($each) {
    guard:_key-faults($each, guard:_typed-root($each, $top), $entered, $names)
  }
  let $after := $faults($plan)
  return if (empty($after)) then () else
    head(
      guard:_new-faults($after, $faults(guard:_typed-plan((), ())))
    )!guard:_flaw(?node, concat("breaks the constraint ", ?name))
};

(:~ What a whole subtree breaks, for a report. :)
declare %private function guard:_broken-keys($plan, $typed) {
  guard:_distinct(
    guard:_key-faults($plan, $typed, (), ())!guard:_noted(
      $plan,
      ?node,
      concat("breaks the constraint ", ?name)
    )
  )
};

(:~ Unique IDs, and references that resolve. A link is "ID x" or "IDREF x". :)
module namespace guard = "urn:polc:library";

declare %private function guard:_links-in($number, $text) {
  let $type := $guard:_value-types($number)
  return if (empty($type?link)) then () else if ($type?is eq "union") then
    head($type?members[exists(guard:_value(., $text, ()))])!guard:_links-in(., $text)
  else if ($type?is eq "list") then
    guard:_tokens($text)!guard:_links-in($type?item, .)
  else
    guard:_tokens($text)!concat($type?link, " ", .)
};

(:~ The links that a typed element holds itself, by default too. :)
declare %private function guard:_own-links($plan, $typed) {
  for $attribute in $typed?attributes
  let $key := guard:_type($attribute)
  where contains($guard:_link-names, concat(" ", $key, " "))
  return head(
    $typed?readings!guard:_attribute-types(?type?attributes, $key)[exists(
      $guard:_value-types(.)?link
    )]
  )!guard:_links-in(., string($attribute)),
  for $reading in head($typed?readings)
  return (
    for $omitted in $reading?type?omitted[not(?name = $typed?attributes!guard:_type(.))]
    return guard:_links-in($omitted?type, $omitted?value),
    for $number in $reading?type?value[exists($guard:_value-types(.)?link)]
    return guard:_links-in(
      $number,
      head(
        (
          guard:_text-of(guard:_own-nodes($plan, $typed?node))[. ne ""],
          $reading?declaration?default,
          ""
        )
      )
    )
  )
};

(:~ The links at and under a typed element, each with its "node". With a set of $entered elements, no others count. :)
declare %private function guard:_links-under($plan, $typed, $entered) {
  guard:_own-links($plan, $typed)!map {"node": $typed?node, "link": .},
  for $child in guard:_own-children($plan, $typed?node)
  where if (empty($entered)) then
    true()
  else
    guard:_has($entered, generate-id($child))
  return guard:_links-under($plan, guard:_typed-child($plan, $typed, $child), $entered)
};

declare %private function guard:_link-faults($links) {
  let $ids := $links!?link[starts-with(., "ID ")]
  let $known := guard:_set($ids)
  let $repeated := guard:_set(guard:_repeats($ids))
  for $each in $links
  let $value := substring-after($each?link, " ")
  return (
    concat("shares the ID ", $value)[guard:_has($repeated, $each?link)],
    concat("refers to the missing ID ", $value)[not(guard:_has($known, concat("ID ", $value)))]
  )!map {"node": $each?node, "fault": .}
};

(:~ The words that could be an ID or a reference, and that come, go or can change their meaning. :)
declare %private function guard:_words-at-stake($plan) {
  let $edits := $plan?edits
  let $is-named := function ($attribute) {
    contains($guard:_link-names, concat(" ", guard:_type($attribute), " "))
  }
  let $retyped := guard:_retyped($plan)
  let $whole := (
    $edits[?do = ("delete", "instead")]!?at, $edits[not(?do = ("value", "rename"))]!?with, $retyped
  )
  let $set := $edits[?do eq "value"][exists(?at/self::attribute())][$is-named(?at)]
  let $worded := $edits[?do ne "attributes"]!?at!(self::element(), self::text()/..)[empty(
    *
  )][exists(guard:_link-holders(.)[self::element()])]
  return (
    $whole[self::element()]!guard:_link-holders(.),
    $whole[self::attribute()][$is-named(.)],
    $set!(?at, ?with),
    ($worded, $retyped[empty(*)])!(., guard:_text-of(guard:_own-nodes($plan, .)))
  )!guard:_tokens(.)
};

(:~ The documents are searched only if the edits involve an ID or a reference, and then only for its value. :)
declare %private function guard:_link-flaws($plan) {
  let $words := guard:_words-at-stake($plan)
  where exists($words) or $guard:_links-by-default
  return let $wanted := guard:_set($words)
    let $holders := (
      $plan?tops, $plan?edits[not(?do = ("value", "rename"))]!?with[self::element()]
    )!guard:_link-holders(.)
    let $reached := (
      $holders[some $word in guard:_tokens(.) satisfies guard:_has($wanted, $word)], $plan?edits!?at
    )
    let $entered := guard:_set($reached!(., ancestor::*)!generate-id(.))[not(
      $guard:_links-by-default
    )]
    let $faults := function ($each, $top) {
      guard:_link-faults(
        guard:_links-under(
          $each,
          guard:_typed-root($each, $top),
          $entered
        )[$guard:_links-by-default or guard:_has($wanted, substring-after(?link, " "))]
      )
    }
    for $top in $plan?tops
    let $after := $faults($plan, $top)
    return if (empty($after)) then () else
      head(
        guard:_new-faults($after, $faults(guard:_typed-plan((), ()), $top))
      )!guard:_flaw($top, "has an ID twice, or a reference without its ID")
};

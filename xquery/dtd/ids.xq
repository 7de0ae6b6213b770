(:~ Unique IDs, and references that resolve. :)
module namespace guard = "urn:polc:library";

(:~ The attributes that are declared with one of these types. The tables are asked once for each pair of names. :)
declare %private function guard:_of-types($attributes, $types) {
  let $keys := $attributes ! concat(guard:_type(..), guard:_type(.))
  let $index := guard:_index($attributes, $keys)
  for $key in guard:_distinct($keys)
  let $same := guard:_found($index, $key)
  return if (head($same) ! guard:_declaration(guard:_type(..), .)?type = $types) then $same else ()
};

(:~ The IDs or the references that these attributes hold on an element of this type. :)
declare %private function guard:_values($type, $attributes, $kinds) as xs:string* {
  $attributes[guard:_declaration($type, .)?type = $kinds] ! guard:_tokens(.)
};

(:~ Those of the $fresh attributes, and for a $whole element those of its defaults. :)
declare %private function guard:_references($type, $fresh, $all, $whole) {
  guard:_values($type, $fresh, ("IDREF", "IDREFS")),
  if ($whole) then guard:_omitted-references($type, $all) else () (: if default-references :)
};

(:~
 : A flaw if an ID is repeated, or a reference left without one, when some attributes go and some elements come.
 : The document is searched only if the update involves an ID or a reference.
 :)
declare %private function guard:_broken-ids($plan, $top, $going, $coming) {
  let $ids := $coming ! guard:_values(?type, ?fresh, "ID")
  let $references := $coming ! guard:_references(?type, ?fresh, ?all, ?whole)
  let $lost := guard:_of-types($going, "ID") ! guard:_tokens(.)
  return if (empty(($lost, $ids, $references))) then () else
    let $gone := guard:_set($going ! generate-id(.))
    let $staying := guard:_staying(guard:_id-attributes($top), ($lost, $ids, $references), $gone)
    let $kept := guard:_of-types($staying, "ID") ! guard:_tokens(.)
    let $known := guard:_set(($kept, $ids)), $old := guard:_set($kept)
    let $vanished := $lost[not(guard:_has($known, .))]
    return guard:_flaw($top, "has an ID twice, or a reference without its ID")[exists((
      guard:_repeats($ids),
      $ids[guard:_has($old, .)],
      $references[not(guard:_has($known, .))],
      if (empty($vanished)) then () else (
        guard:_referring-by-default($plan, $top, $vanished), (: if default-references :)
        guard:_of-types(guard:_staying(guard:_reference-attributes($top), $vanished, $gone), ("IDREF", "IDREFS")))
    ))]
};

(:~ The attributes that hold one of these values and are not among those that go. :)
declare %private function guard:_staying($attributes, $values, $gone) {
  let $wanted := guard:_set($values)
  return $attributes[not(guard:_has($gone, generate-id(.)))][exists(guard:_tokens(.)[guard:_has($wanted, .)])]
};

(:~ Such a flaw for each document that the edits leave with one. :)
declare %private function guard:_id-flaws($plan, $edits, $arrivals) {
  let $going := (
    $edits[?do = ("delete", "instead", "value")] ! ?at[self::attribute()], (: if attributes :)
    $edits[?do = "rename"] ! ?at ! @*, (: if rename :)
    $edits[?do = ("delete", "instead")][empty(?moved)] ! ?at[self::element()]
      ! (guard:_id-attributes(.), guard:_reference-attributes(.))
  )
  let $coming := (
    $arrivals,
    guard:_left-to-defaults($plan, $edits) (: if default-references :)
  )
  let $going-by-top := guard:_index($going, $going ! generate-id(root(.)))
  let $coming-by-top := guard:_index($coming, $coming ! generate-id(root(?at)))
  for $top in guard:_ordered(($going, $coming ! ?at) ! root(.))
  let $key := generate-id($top)
  return guard:_broken-ids($plan, $top, guard:_found($going-by-top, $key), guard:_found($coming-by-top, $key))
};

declare %private function guard:_default-references($row) {
  tail(tokenize(head($row)[starts-with(., "IDREF")], " "))
};

(:~ The references that an element of this type holds by default, if it has only these attributes. :)
declare %private function guard:_omitted-references($type as xs:string, $attributes as node()*) as xs:string* {
  for $entry in guard:_attribute-list($type)!tokenize(?declared, " ")[contains(., ">")]
  for $reference in guard:_default-references($guard:_attribute-types(xs:integer(substring-after($entry, ">"))))
  return $reference[not(substring-before($entry, ">") = $attributes!guard:_type(.))]
};

(:~ The elements that lose a reference, and so may fall back on a default. :)
declare %private function guard:_left-to-defaults($plan as map(*), $edits as map(*)*) as map(*)* {
  for $owner in guard:_of-types($edits[?do = "delete"] ! ?at[self::attribute()], ("IDREF", "IDREFS")) ! ..
  return map {
    "at": $owner,
    "type": guard:_type-after($plan, $owner),
    "all": guard:_attributes-after($plan, $owner),
    "whole": true()
  }
};

(:~ The elements that stay, and refer to one of these IDs by default. :)
declare %private function guard:_referring-by-default(
  $plan as map(*),
  $top as node(),
  $ids as xs:string*
) as element()* {
  let $defaults := (1 to array:size($guard:_attribute-types)) ! guard:_default-references($guard:_attribute-types(.))[. = $ids]
  for $element in $top[exists($defaults)]!descendant-or-self::element()
  where guard:_omitted-references(
    guard:_type-after($plan, $element),
    guard:_attributes-after($plan, $element)
  ) =
    $defaults
  return $element[every $above in (., ancestor::*) satisfies
    (guard:_has($plan?moved, generate-id($above)) or not(guard:_goes($plan, $above)))]
};

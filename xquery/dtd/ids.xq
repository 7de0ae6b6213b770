(:~
 : Unique IDs, and references that resolve.
 :)
module namespace guard = "urn:polc:library";

declare %private function guard:_is-of ($attribute as node(), $kinds as xs:string*) as xs:boolean {
  guard:_declaration(guard:_type($attribute/..), $attribute)?type = $kinds
};

(:~
 : The IDs or the references that these attributes hold on an element of this type.
 :)
declare %private function guard:_values (
  $type as xs:string,
  $attributes as node()*,
  $kinds as xs:string*
) as xs:string* {
  $attributes[guard:_declaration($type, .)?type = $kinds]!guard:_tokens(.)
};

(:~
 : Whether IDs stay unique and references resolved when some attributes go and these values come. The
 : document is searched only if the update involves an ID or a reference.
 :)
declare %private function guard:_keeps-ids (
  $plan as map(*),
  $top as node(),
  $going as node()*,
  $ids as xs:string*,
  $references as xs:string*
) as xs:boolean {
  let $lost := $going[guard:_is-of(., "ID")]!guard:_tokens(.)
  return if (empty(($lost, $ids, $references))) then
    true()
  else
    let $gone := guard:_set($going!generate-id(.))
    let $kept := guard:_set(
      (
        guard:_staying(guard:_id-attributes($top), ($lost, $ids, $references), $gone)[guard:_is-of(
          .,
          "ID"
        )]
      )!guard:_tokens(.)
    )
    let $added := guard:_set($ids)
    let $vanished := $lost[not(guard:_has($kept, .) or guard:_has($added, .))]
    return empty(guard:_repeats($ids)) and
      empty($ids[guard:_has($kept, .)]) and
      empty($references[not(guard:_has($kept, .) or guard:_has($added, .))]) and
      (
        empty($vanished) or
          empty(
            (
              guard:_staying(guard:_reference-attributes($top), $vanished, $gone)[guard:_is-of(
                .,
                ("IDREF", "IDREFS")
              )],
              guard:_referring-by-default($plan, $top, $vanished)
            )
          )
      )
};

(:~
 : The attributes that hold one of these values and are not among those that go.
 :)
declare %private function guard:_staying (
  $attributes as node()*,
  $values as xs:string*,
  $gone as item()
) as node()* {
  let $wanted := guard:_set($values)
  return $attributes[some $token in guard:_tokens(.) satisfies guard:_has($wanted, $token)][not(
    guard:_has($gone, generate-id(.))
  )]
};

(:~
 : The attributes that may be IDs or references, of an element and all under it.
 :)
declare %private function guard:_links ($node as node()) as node()* {
  guard:_id-attributes($node), guard:_reference-attributes($node)
};

(:~
 : A flaw for each document whose IDs would be repeated, or whose references would be left without their ID.
 :)
declare %private function guard:_id-flaws (
  $plan as map(*),
  $edits as map(*)*,
  $arrivals as map(*)*
) as xs:string* {
  let $going := (
    $edits[?do = ("delete", "instead", "value")]!?at[self::attribute()],
    $edits[?do = ("delete", "instead")][empty(?moved)]!?at[self::element()]!guard:_links(.),
    $edits[?do = "rename"]!?at!@*
  )
  let $coming := ($arrivals, guard:_left-to-defaults($plan, $edits))
  let $going-by-top := guard:_index($going, $going!generate-id(root(.)))
  let $coming-by-top := guard:_index($coming, $coming!generate-id(root(?at)))
  for $top in guard:_ordered(($going, $coming!?at)!root(.))
  let $own := guard:_found($coming-by-top, generate-id($top))
  where not(
    guard:_keeps-ids(
      $plan,
      $top,
      guard:_found($going-by-top, generate-id($top)),
      $own!guard:_values(?type, ?fresh, "ID"),
      (
        $own!guard:_values(?type, ?fresh, ("IDREF", "IDREFS")),
        $own[?whole]!guard:_omitted-references(?type, ?all)
      )
    )
  )
  return guard:_flaw($top, "has an ID twice, or a reference without its ID")
};

(:~
 : The references that an element of this type holds by default, if it has only these attributes.
 :)
declare %private function guard:_omitted-references (
  $type as xs:string,
  $attributes as node()*
) as xs:string* {
  for $entry in guard:_attribute-list($type)!tokenize(?declared, " ")[contains(., ">")]
  for $reference in $guard:_attribute-types(xs:integer(substring-after($entry, ">")))?omitted
  return $reference[not(substring-before($entry, ">") = $attributes!guard:_type(.))]
};

(:~
 : The elements that lose a reference, and so may fall back on a default.
 :)
declare %private function guard:_left-to-defaults ($plan as map(*), $edits as map(*)*) as map(*)* {
  for $owner in
    $edits[?do = "delete"]!?at[self::attribute()][guard:_is-of(., ("IDREF", "IDREFS"))]!..
  return map {
    "at": $owner,
    "type": guard:_type-after($plan, $owner),
    "all": guard:_attributes-after($plan, $owner),
    "whole": true()
  }
};

(:~
 : The elements that stay, and refer to one of these IDs by default.
 :)
declare %private function guard:_referring-by-default (
  $plan as map(*),
  $top as node(),
  $ids as xs:string*
) as element()* {
  let $defaults := $guard:_attribute-types?*?omitted[. = $ids]
  for $element in $top[exists($defaults)]!descendant-or-self::element()
  where guard:_omitted-references(
    guard:_type-after($plan, $element),
    guard:_attributes-after($plan, $element)
  ) =
    $defaults
  return $element[every
    $above in
    (., ancestor::*) satisfies
    (guard:_has($plan?moved, generate-id($above)) or not(guard:_goes($plan, $above)))]
};

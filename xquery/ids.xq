(:~
 : Unique IDs, and references that resolve.
 :)
module namespace guard = "urn:polc:library";

declare %private function guard:_tokens ($attribute as node()) as xs:string* {
  tokenize($attribute, "[ \t\r\n]+")[. ne ""]
};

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
            guard:_staying(guard:_reference-attributes($top), $vanished, $gone)[guard:_is-of(
              .,
              ("IDREF", "IDREFS")
            )]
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

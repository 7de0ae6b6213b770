(:~
 : Reports on whole subtrees, for trusted code.
 :)
module namespace guard = "urn:polc:library";

(:~
 : What is wrong with one element, IDs aside.
 :)
declare %private function guard:_flaws ($element as element(), $type as xs:string) as xs:string* {
  guard:_content-flaws($element, $type),
  guard:_model($type)!guard:_attribute-flaws(
    $type,
    $element/@*!guard:_as-parsed($type, .),
    $element/@*,
    true()
  )
};

(:~
 : Everything in a subtree that breaks the DTD.
 :)
declare %private function guard:_validate ($node as node()) as xs:string* {
  let $ids := guard:_id-attributes(root($node))[guard:_is-of(., "ID")]
  let $known := guard:_set($ids!guard:_tokens(.))
  let $repeated := guard:_set(guard:_repeats($ids!guard:_tokens(.)))
  return (
    "The root element is not the one that the policy names."[$node instance of document-node() and
      not(guard:_is-whole($node))],
    for $element in $node/descendant-or-self::element()
    let $type := guard:_type($element)
    for $flaw in
      (
        guard:_flaws($element, $type),
        guard:_values($type, $element/@*, "ID")[guard:_has($repeated, .)]!concat(
          "shares the ID ",
          .
        ),
        (
          guard:_values($type, $element/@*, ("IDREF", "IDREFS")),
          guard:_omitted-references($type, $element/@*)
        )[not(guard:_has($known, .))]!concat("refers to the missing ID ", .)
      )
    return concat(guard:_address($element), " ", $flaw)
  )
};

(:~ Reports on whole subtrees, for trusted code. :)
module namespace guard = "urn:polc:library";

declare %private function guard:_validate($node) {
  "The root element is not the one that the policy names."[$node instance of document-node() and not(guard:_is-whole($node))],
  guard:_split-texts($node), (: if split-texts :)
  let $ids := guard:_of-types(guard:_id-attributes(root($node)), "ID") ! guard:_tokens(.) (: if ids :)
  let $known := guard:_set($ids), $repeated := guard:_set(guard:_repeats($ids)) (: if ids :)
  for $element in $node/descendant-or-self::element()
  let $type := guard:_type($element) (: if declared-attributes :)
  return (
    guard:_flaws($element, $element/@*), (: if no-declared-attributes :)
    guard:_flaws($element, $element/@* ! guard:_as-parsed($type, .)), (: if declared-attributes :)
    guard:_values($type, $element/@*, "ID")[guard:_has($repeated, .)] ! concat("shares the ID ", .), (: if ids :)
    guard:_references($type, $element/@*, $element/@*, true())[not(guard:_has($known, .))] (: if ids :)
      ! concat("refers to the missing ID ", .)
  ) ! concat(guard:_address($element), " ", .)
};

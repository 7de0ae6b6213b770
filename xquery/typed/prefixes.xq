(:~ Qualified names in values, whose prefixes mean what the namespace declarations round them say. :)
module namespace guard = "urn:polc:library";

(:~ The namespace of a prefix at an element. :)
declare %private function guard:_namespace-at($prefix as xs:string, $element as element()) as xs:string? {
  let $user := guard:_users-of($prefix, $element)
  return if ($prefix eq "xml") then
    "http://www.w3.org/XML/1998/namespace"
  else if (exists($user)) then
    string(namespace-uri(head($user)))
  else
    guard:_declared-namespace($prefix, $element)
};

(:~ Those of some elements and their attributes whose names have a prefix. :)
declare %private function guard:_users-of($prefix, $elements) {
  $elements!(., @*[$prefix ne ""])[string(prefix-from-QName(node-name(.))) eq $prefix]
};

(:~ A qualified name as "{namespace}local", if it is one. :)
declare %private function guard:_expanded($name, $element) {
  if (not(matches($name, "^([\i-[:]][\c-[:]]*:)?[\i-[:]][\c-[:]]*$"))) then () else if (not(contains($name, ":"))) then
    concat("{", guard:_namespace-at("", $element), "}", $name)
  else
    guard:_namespace-at(
      substring-before($name, ":"),
      $element
    )!concat("{", ., "}", substring-after($name, ":"))
};

(:~ A copy of an element, with the bindings that these of its values need. A copy has only those of its names. :)
declare %private function guard:_with-prefixes(
  $copy as element(),
  $real as element(),
  $values as item()*
) as element() {
  let $own := ($copy, $copy/@*[namespace-uri(.) ne ""])!string(prefix-from-QName(node-name(.)))
  let $needed := guard:_distinct($values!guard:_tokens(.)!substring-before(., ":"))[not(
    . = ($own, "xml")
  )]
  return if (empty($needed)) then
    $copy
  else
    fold-left(
      $needed,
      $copy,
      function ($element, $prefix) {
        let $uri := guard:_namespace-at($prefix, $real)[. ne ""]
        return if (empty($uri)) then
          $element
        else
          guard:_binding($element, $prefix, $uri)
      }
    )
};

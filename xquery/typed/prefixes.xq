(:~
 : Qualified names in values, whose prefixes mean what the namespace declarations round them say.
 :)
module namespace guard = "urn:polc:library";

(:~
 : The namespace of a prefix at an element. fontoxpath can't tell, so there only a prefix that a name uses is found.
 :)
declare %private function guard:_namespace-at (
  $prefix as xs:string,
  $element as element()
) as xs:string? {
  let $ask := function-lookup(
    QName("http://www.w3.org/2005/xpath-functions", "namespace-uri-for-prefix"),
    2
  )
  return if (exists($ask)) then
    $ask($prefix, $element)!string(.)
  else
    (
      ($element/ancestor::*, $element)!(., @*[$prefix ne ""])[string(
        prefix-from-QName(node-name(.))
      ) eq
        $prefix]
    )[last()]!string(namespace-uri(.))
};

(:~
 : A qualified name as "{namespace}local", if it is one.
 :)
declare %private function guard:_expanded ($name, $element) {
  if (not(matches($name, "^([\i-[:]][\c-[:]]*:)?[\i-[:]][\c-[:]]*$"))) then (
  ) else if (not(contains($name, ":"))) then
    concat("{", guard:_namespace-at("", $element), "}", $name)
  else
    guard:_namespace-at(
      substring-before($name, ":"),
      $element
    )!concat("{", ., "}", substring-after($name, ":"))
};

(:~
 : A copy of an element, with the bindings that these of its values need. A copy has only those of its names.
 :)
declare %private function guard:_with-prefixes (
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

(:~
 : The checks that come before any work: the tree, the context and the source.
 :)
module namespace guard = "urn:polc:library";

(:~
 : Raises a fault, which is written "code: message".
 :)
declare %private function guard:_raise ($fault as xs:string) as item()* {
  error(
    QName("urn:polc:error", concat("polc:", substring-before($fault, ": "))),
    substring-after($fault, ": ")
  )
};

(:~
 : Faults a tree with another root. A copied subtree has lost the ancestors that restrict it.
 :)
declare %private function guard:_tree-fault ($nodes as node()*) as xs:string? {
  concat(
    "document: The root element must be ",
    string-join($guard:_roots, " or "),
    ". Pass a whole document, or name its root in the policy."
  )[some $node in $nodes satisfies not(guard:_is-whole(root($node)))]
};

declare %private function guard:_is-whole ($top as node()) as xs:boolean {
  let $root := if ($top instance of document-node()) then
    $top/*
  else
    $top[not($guard:_needs-document)]
  return if ($root instance of element()) then
    guard:_type($root) = $guard:_roots
  else
    false()
};

(:~
 : Faults anything but document nodes and root elements, where a path starts, and a lone tree with another root.
 :)
declare %private function guard:_start-fault (
  $docs as node()*,
  $needs-document as xs:boolean
) as xs:string? {
  if (
    some
      $doc in
      $docs satisfies
      (
        exists($doc/parent::*) or
          not($doc instance of element() or $doc instance of document-node())
      )
  ) then
    "document: Pass the document node or its root element."
  else if (
    ($needs-document or $guard:_needs-document) and
      (
        some
          $doc in
          $docs[empty(..)] satisfies
          ($doc instance of element() and guard:_type($doc) = $guard:_roots)
      )
  ) then
    "document: This path or a rule needs a tree with a document node."
  else if (some $doc in tail($docs) satisfies not(root($doc) is root(head($docs)))) then (
  ) else
    guard:_tree-fault(head($docs))
};

(:~
 : The trees of a collection that have the policy's root, in document order and each once.
 :)
declare %private function guard:_documents ($docs as node()*) as node()* {
  guard:_ordered($docs!root(.))[guard:_is-whole(.)]
};

(:~
 : Whether a value of the context is one string, or with $many at least one.
 :)
declare %private function guard:_is-text ($value as item()*, $many as xs:boolean) as xs:boolean {
  if (some $item in $value satisfies $item instance of map(*)) then
    false()
  else
    let $atoms := data($value)
    return (count($atoms) = 1 or ($many and exists($atoms))) and
      (
        every
          $atom in
          $atoms satisfies
          ($atom instance of xs:string or $atom instance of xs:untypedAtomic)
      )
};

(:~
 : Faults a missing or unknown role. There is no role to fall back to.
 :)
declare %private function guard:_role-fault (
  $context as map(*),
  $roles as xs:string*
) as xs:string? {
  if (empty($context?role)) then
    "context: The policy declares roles, and the context names none."[exists($roles)]
  else
    "context: The context names an unknown role."[not(
      if (guard:_is-text($context?role, false())) then
        $context?role = $roles
      else
        false()
    )]
};

declare %private function guard:_parameter-fault (
  $context as map(*),
  $name as xs:string,
  $many as xs:boolean
) as xs:string? {
  concat(
    "context: The context must give the parameter ",
    $name,
    " as ",
    if ($many) then
      "one or more strings."
    else
      "one string."
  )[not(guard:_is-text($context($name), $many))]
};

declare %private function guard:_source-fault ($source as node()*) as xs:string? {
  "source: The source must be one or more elements, or one or more attributes."[not(
    $source instance of element()+ or $source instance of attribute()+
  )]
};

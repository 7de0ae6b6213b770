(:~ The checks that come before any work: the tree, the context and the source. :)
module namespace guard = "urn:polc:library";

(:~ Raises a fault, which is written "code: message". :)
declare %private function guard:_raise($fault) {
  error(QName("urn:polc:error", "polc:" || substring-before($fault, ": ")), substring-after($fault, ": "))
};

(:~ A copied subtree is refused, since it has lost the ancestors that restrict it. :)
declare %private function guard:_tree-fault($nodes) {
  if (some $node in $nodes satisfies not(guard:_is-whole(root($node)))) then
    concat("document: The root element must be ", string-join($guard:_roots, " or "),
      ". Pass a whole document, or name its root in the policy.")
  else ()
};

declare %private function guard:_is-whole($top) {
  let $root := if ($top instance of document-node()) then $top/* else $top
  return
    if ($top instance of element()) then false() else (: if needs-document :)
    if ($root instance of element()) then guard:_type($root) = $guard:_roots else false()
};

(:~
 : Faults anything but document nodes and root elements, where a path starts, and a lone tree with another root.
 : The first test spares a large collection a visit to each document.
 :)
declare %private function guard:_start-fault($docs, $needs-document) {
  let $others := if ($docs instance of document-node()*) then () else $docs[not(. instance of document-node())]
  let $needs-document := true() (: if needs-document :)
  return
    if (exists($others[exists(parent::*) or not(. instance of element())])) then
      "document: Pass the document node or its root element."
    else if (exists($others[$needs-document][empty(..)][guard:_type(.) = $guard:_roots])) then
      "document: This path or a rule needs a tree with a document node."
    else if (some $doc in tail($docs) satisfies not(root($doc) is root(head($docs)))) then ()
    else guard:_tree-fault(head($docs))
};

(:~ The trees of a collection that have the policy's root, in document order and each once. :)
declare %private function guard:_documents($docs as node()*) as node()* {
  guard:_ordered($docs ! root(.))[guard:_is-whole(.)]
};

(:~ Whether a value of the context is one string, or with $many at least one. :)
declare %private function guard:_is-text($value, $many) as xs:boolean {
  if (some $item in $value satisfies $item instance of map(*)) then false() else
  let $atoms := data($value)
  return (count($atoms) = 1 or ($many and exists($atoms))) and
    empty($atoms[not(. instance of xs:string or . instance of xs:untypedAtomic)])
};

(:~ There is no role to fall back to. :)
declare %private function guard:_context-fault($context) {
  if (empty($context?role)) then "context: The policy declares roles, and the context names none." else (: if roles :)
  if (if (guard:_is-text($context?role, false())) then $context?role = $guard:_roles else false()) then ( (: if roles :)
      guard:_parameters-fault($context) (: if parameters :)
    ) else
  if (empty($context?role)) then guard:_parameters-fault($context) else (: if no-roles+parameters :)
  "context: The context names an unknown role."[exists($context?role)]
};

declare %private function guard:_parameter-fault($context, $name, $many) {
  if (guard:_is-text($context($name), $many)) then () else
  concat("context: The context must give the parameter ", $name, " as ", if ($many) then "one or more strings." else "one string.")
};

declare %private function guard:_source-fault($source) {
  if ($source instance of element()+ or $source instance of attribute()+) then ()
  else "source: The source must be one or more elements, or one or more attributes."
};

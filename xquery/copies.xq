(:~ Edited copies, for engines without the Update Facility. :)
module namespace guard = "urn:polc:library";

(:~ What takes a node's place. Only the targets and their ancestors are rebuilt. :)
declare %private function guard:_edited($node as node(), $plan as map(*), $above as item()) as node()* {
  if (
    not(guard:_has($plan?touched, generate-id($node)) or guard:_has($above, generate-id($node)))
  ) then
    $node
  else if ($node instance of document-node()) then
    document { $node/node()!guard:_edited(., $plan, $above) }
  else if (guard:_goes($plan, $node) or not($node instance of element())) then
    guard:_outcomes($plan, $node)
  else (
    guard:_with($plan, "before", $node),
    guard:_rebuilt(
      $node,
      head((guard:_with($plan, "rename", $node), node-name($node))),
      (
        guard:_attributes-after($plan, $node),
        if (exists(guard:_with($plan, "value", $node))) then
          text { guard:_with($plan, "value", $node) }
        else (
          guard:_with($plan, "first", $node),
          $node/node()!guard:_edited(., $plan, $above),
          guard:_with($plan, "last", $node),
          guard:_with($plan, "into", $node)
        )
      )
    ),
    guard:_with($plan, "after", $node)
  )
};

(:~ An element with the namespaces of an old one, so that their declarations stay where they were. :)
declare %private function guard:_rebuilt($old as element(), $name as xs:QName, $content as node()*) as element() {
  element {$name} {
    for $prefix in in-scope-prefixes($old)[not(. = ("xml", string(prefix-from-QName($name))))]
    return namespace { $prefix } { namespace-uri-for-prefix($prefix, $old) },
    $content
  }
};

(:~ A copy of an element, with some edits under it made. :)
declare %private function guard:_edited-copy($element as element(), $edits as map(*)*) as element() {
  guard:_edited(
    $element,
    guard:_plan($edits),
    guard:_set($edits!?at/ancestor::node()!generate-id(.))
  )
};

(:~ A new element that also binds a prefix. :)
declare %private function guard:_binding($element as element(), $prefix as xs:string, $uri as xs:string) as element() {
  element {node-name($element)} { namespace { $prefix } { $uri }, $element/@*, $element/node() }
};

declare %private function guard:_declared-namespace($prefix as xs:string, $element as element()) as xs:string? {
  namespace-uri-for-prefix($prefix, $element)!string(.)
};

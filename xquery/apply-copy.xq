(:~
 : Edits by copying, for engines without the Update Facility.
 :)
module namespace guard = "urn:polc:library";

(:~
 : The trees of these nodes after an edit that has passed every check.
 :)
declare %private function guard:_apply ($edit as map(*)?, $nodes as node()*) as node()* {
  let $tops := guard:_ordered($nodes!root(.))
  return if (empty($edit)) then
    $tops
  else
    let $targets := guard:_set($edit?at!generate-id(.))
    let $above := guard:_set($edit?at/ancestor::node()!generate-id(.))
    return $tops!guard:_edited(., $edit, $targets, $above)
};

(:~
 : What takes a node's place. Only the targets and their ancestors are rebuilt.
 :)
declare %private function guard:_edited (
  $node as node(),
  $edit as map(*),
  $targets as item(),
  $above as item()
) as node()* {
  if (guard:_has($targets, generate-id($node))) then
    guard:_changed($node, $edit?do, $edit?with)
  else if (not(guard:_has($above, generate-id($node)))) then
    $node
  else
    let $content := ($node/@*, $node/node())!guard:_edited(., $edit, $targets, $above)
    return if ($node instance of document-node()) then
      document { $content }
    else
      guard:_rebuilt($node, node-name($node), $content)
};

declare %private function guard:_changed (
  $node as node(),
  $do as xs:string,
  $with as item()*
) as node()* {
  switch ($do)
    case "before" return
      ($with, $node)
    case "after" return
      ($node, $with)
    case "instead" return
      $with
    case "first"
    case "attributes" return
      guard:_rebuilt($node, node-name($node), ($node/@*, $with, $node/node()))
    case "last" return
      guard:_rebuilt($node, node-name($node), ($node/@*, $node/node(), $with))
    case "rename" return
      guard:_rebuilt($node, $with, ($node/@*, $node/node()))
    case "value" return
      if ($node instance of attribute()) then
        attribute {node-name($node)} { $with }
      else
        guard:_rebuilt($node, node-name($node), ($node/@*, text { $with }))
    default return
      ()
};

(:~
 : An element with the namespaces of an old one. Its name brings its own, and unprefixed names the default.
 :)
declare %private function guard:_rebuilt (
  $old as element(),
  $name as xs:QName,
  $content as node()*
) as element() {
  element {$name} {
    for $prefix in in-scope-prefixes($old)[not(. = ("", "xml", prefix-from-QName($name)))]
    return namespace { $prefix } { namespace-uri-for-prefix($prefix, $old) },
    $content
  }
};

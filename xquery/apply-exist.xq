(:~ Edits through eXist-db's own statements. These take effect at once, and a later error does not undo them. :)
module namespace guard = "urn:polc:library";

declare %private function guard:_update($do, $may, $targets, $with, $context) {
  guard:_apply(guard:_edits($do, $may, $targets, $with, $context))
};

(:~ The nodes, if they are stored. Others can't be changed, and eXist-db fails to tell them apart or to sort them. :)
declare %private function guard:_stored($nodes as node()*) as node()* {
  if (every $node in $nodes satisfies exists(util:document-name($node))) then $nodes
  else guard:_raise("document: On eXist-db, a guard takes only stored documents.")
};

(:~
 : Carries out edits that have passed every check. All that they bring is copied first, since it may be part of
 : what they change. A deleted node's number can be given to a new one, so nothing is inserted after a deletion.
 :)
declare %private function guard:_apply($edits as map(*)*) {
  let $steps :=
    for $edit in $edits
    let $do := string($edit?do)
    let $with := if ($do = ("delete", "value", "rename")) then $edit?with else guard:_plain($edit?with)
    for $at in $edit?at
    return map { "do": $do, "at": $at, "with": $with }
  let $emptied := $steps[?do = "value"][string(?with) = ""] ! ?at
  let $gone := ($steps[?do = ("delete", "instead")] ! ?at, $emptied[self::text()], $emptied[self::element()] ! node())
  let $parents := guard:_ordered((
    $gone[not(self::attribute())] ! ..,
    $steps[?do = ("before", "after")][?with[self::text()]] ! ?at ! ..,
    $steps[?do = ("first", "last", "into")][?with[self::text()]] ! ?at))
  return (
    for $step in $steps[?do = "value"][?at[self::attribute()] or string(?with) != ""]
    return update value $step?at with string($step?with),
    for $step in $steps[?do = "after"][exists(?with)] return update insert $step?with following $step?at,
    for $step in ($steps[?do = "before"], $steps[?do = "instead"])[exists(?with)]
    return update insert $step?with preceding $step?at,
    for $step in $steps[?do = "first"][exists(?with)]
    let $next := head($step?at ! node())
    return if (exists($next)) then update insert $step?with preceding $next else update insert $step?with into $step?at,
    for $step in ($steps[?do = "last"], $steps[?do = "into"])[exists(?with)] return update insert $step?with into $step?at,
    for $step in $steps[?do = "attributes"] return $step?with ! (update insert . into $step?at),
    for $node in reverse(guard:_ordered($gone)) return update delete $node,
    $parents ! guard:_join-texts(.),
    for $step in $steps[?do = "rename"] return update rename $step?at as $step?with
  )
};

(:~ In place of the library's: here a union with nothing does not sort, and one that is not read through counts repeats. :)
declare %private function guard:_ordered($nodes as node()*) as node()* {
  if (count($nodes) lt 2) then $nodes else for $node in $nodes | $nodes return $node
};

(:~ In place of the library's: eXist-db passes over an xmlns="". :)
declare %private function guard:_declared-namespace($prefix as xs:string, $element as element()) as xs:string? {
  if ($prefix = "" and not(contains(name($element), ":"))) then string(namespace-uri($element))[. != ""]
  else namespace-uri-for-prefix($prefix, $element) ! string(.)
};

(:~ In place of the library's: eXist-db lists "xmlns" among the prefixes, and those that are undeclared. :)
declare %private function guard:_rebuilt($old as element(), $name as xs:QName, $content as node()*) as element() {
  element { $name } {
    for $prefix in in-scope-prefixes($old)[not(. = ("xml", "xmlns", string(prefix-from-QName($name))))]
    for $uri in namespace-uri-for-prefix($prefix, $old)[. != ""]
    return namespace { $prefix } { $uri },
    $content
  }
};

(:~ eXist-db leaves text nodes side by side, which a path would then tell apart. :)
declare %private function guard:_join-texts($parent as node()) {
  let $nodes := $parent ! node()
  let $breaks := (0, index-of($nodes ! (. instance of text()), false()), count($nodes) + 1)
  for $i in reverse(1 to count($breaks) - 1)
  let $start := subsequence($breaks, $i, 1)
  let $run := subsequence($nodes, $start + 1, subsequence($breaks, $i + 1, 1) - $start - 1)
  return if (count($run) lt 2) then () else
    let $text := string-join($run ! string(.), "")
    return (update value head($run) with $text, reverse(tail($run)) ! (update delete .))
};

(:~ For validate: eXist-db stores a CDATA section as a node of a kind of its own, which no guard takes for text. :)
declare %private function guard:_split-texts($node as node()) as xs:string* {
  for $element in $node ! descendant-or-self::element()
  let $texts := $element ! text()
  return
    if (exists($texts[not(self::text()) or following-sibling::node()[1][self::text()]])) then
      concat(guard:_address($element), " has a CDATA section, or text in several nodes")
    else ()
};

(:~ Copies that share nothing with stored nodes, and have CDATA sections as part of the text round them. :)
declare %private function guard:_plain($nodes as node()*) as node()* {
  for $node in $nodes
  return
    if ($node instance of element()) then guard:_rebuilt($node, node-name($node), guard:_plain($node ! (@*, node()))) else
    if ($node instance of document-node()) then document { guard:_plain($node ! node()) } else
    if ($node instance of attribute()) then attribute { node-name($node) } { string($node) } else
    if ($node instance of comment()) then comment { string($node) } else
    if (local-name($node) != "") then processing-instruction { local-name($node) } { string($node) } else
    text { string($node) }
};

(:~ An element's content. eXist-db would keep a stored node there as a reference, and misread some of those. :)
declare %private function guard:_content-of($items) {
  for $item in $items
  return if (if ($item instance of node()) then exists(util:document-name($item)) else false()) then guard:_plain($item) else $item
};

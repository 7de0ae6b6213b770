(:~ Edits through the XQuery Update Facility. :)
module namespace guard = "urn:polc:library";

declare %private %updating function guard:_update($do, $may, $targets, $with, $context) {
  guard:_apply(guard:_edits($do, $may, $targets, $with, $context))
};

declare %private %updating function guard:_apply($edits as map(*)*) {
  guard:_apply-as-given(
    $edits
      ! head((guard:_undeclaring(.), .)) (: if namespaces+insertion namespaces+instead :)
  )
};

(:~ Carries out edits that have passed every check. This is the only place where anything changes. :)
declare %private %updating function guard:_apply-as-given($edits as map(*)*) {
  for $edit in $edits
  let $do := string($edit?do), $at := $edit?at, $with := $edit?with
  return
    if ($do = "delete") then delete nodes $at else (: if delete :)
    if ($do = "first") then insert nodes $with as first into $at else (: if first :)
    if ($do = "before") then insert nodes $with before $at else (: if before into :)
    if ($do = "after") then insert nodes $with after $at else (: if after :)
    if ($do = "attributes") then insert nodes $with into $at else (: if attributes :)
    if ($do = "instead") then replace node $at with $with else (: if instead :)
    if ($do = "value") then replace value of node $at with $with else (: if value :)
    if ($do = "rename") then rename node $at as $with else (: if rename :)
    if ($do = ("last", "into")) then insert nodes $with as last into $at else ()
};

(:~ An edit with xmlns="" on what it brings into a namespace, or BaseX would put that into its new parent's default. :)
declare %private function guard:_undeclaring($edit) {
  if ($edit?do = ("delete", "value", "rename") or not($edit?at ! (., ..) ! namespace-uri(.) != "")) then () else
  map { "do": $edit?do, "at": $edit?at, "with":
    for $new in $edit?with
    return if (not($new ! descendant-or-self::element() ! namespace-uri(.) = "")) then $new else
      copy $holder := <holder xmlns="">{ $new }</holder> modify () return $holder/*
  }
};

(:~ The node of a copy that corresponds to one at or under its original. :)
declare %private function guard:_twin($node as node(), $original as element(), $copy as element()) as node() {
  if ($node is $original) then
    $copy
  else if ($node instance of attribute()) then
    guard:_twin($node/.., $original, $copy)/@*[node-name(.) eq node-name($node)]
  else
    subsequence(
      guard:_twin($node/.., $original, $copy)/node(),
      count($node/preceding-sibling::node()) + 1,
      1
    )
};

(:~ A copy of an element, with some edits under it made. :)
declare %private function guard:_edited-copy($element as element(), $edits as map(*)*) as element() {
  copy $copy := $element modify guard:_apply(
    $edits!map:put(., "at", guard:_twin(?at, $element, $copy))
  ) return $copy
};

(:~ A new element that also binds a prefix. fontoxpath has no "namespace {}", but a rename leaves a binding behind. :)
declare %private function guard:_binding($element as element(), $prefix as xs:string, $uri as xs:string) as element() {
  copy $copy :=
    element {QName($uri, concat($prefix, ":"[$prefix], "x"))} {
      $element/@*, $element/node()
    } modify rename node $copy as node-name($element) return $copy
};

(:~
 : namespace-uri-for-prefix(), which would keep fontoxpath from loading the module. function-lookup() would have
 : BaseX compile every function for every query. So the declaration is read off the start tag. fontoxpath, which
 : is known by its having no decimals, can't serialize either, and gets what the names above the element tell.
 :)
declare %private function guard:_declared-namespace($prefix as xs:string, $element as element()) as xs:string? {
  if (0.1 + 0.2 ne 0.3) then
    guard:_users-of($prefix, $element/ancestor::*)[last()]!string(namespace-uri(.))
  else
    let $tag := fn:replace(serialize($element), '^(<([^">]*"[^"]*")*).*$', "$1", "s")
    let $parts := tokenize($tag, '"')
    let $wanted := concat("xmlns", ":"[$prefix], $prefix, "=")
    for $i in 1 to count($parts) idiv 2
    where tokenize($parts[2 * $i - 1], "\s")[last()] eq $wanted
    return fn:replace(
      fn:replace(fn:replace($parts[2 * $i], "&amp;lt;", "<"), "&amp;gt;", ">"),
      "&amp;amp;",
      "&amp;"
    )
};

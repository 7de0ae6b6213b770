(:~
 : From visible targets to a checked edit: a map of what to "do", the nodes to do it "at", and what "with".
 :)
module namespace guard = "urn:polc:library";

(:~
 : Of the visible targets, those that are permitted. No message here says more than the view would.
 :)
declare %private function guard:_permitted (
  $seen as node()*,
  $permitted as node()*,
  $takes-attributes as xs:boolean
) as node()* {
  if (
    some
      $node in
      $seen satisfies
      not($node instance of element() or ($takes-attributes and $node instance of attribute()))
  ) then
    guard:_raise("target: The operation can't take a node of this kind.")
  else if ($guard:_on-deny = "error" and count($permitted) lt count($seen)) then
    guard:_raise("denied: The policy does not permit this update.")
  else
    $permitted
};

declare %private function guard:_sole ($targets as node()*) as node()? {
  if (exists($targets[2])) then
    guard:_raise("target: The operation takes one target, and several are permitted.")
  else
    $targets
};

(:~
 : The one permitted target of an operation that puts elements beside or in place of an element.
 :)
declare %private function guard:_sibling (
  $seen as node()*,
  $permitted as node()*,
  $source as node()*
) as node()? {
  if (exists($seen) and $source instance of attribute()+) then
    guard:_raise("target: Attributes can only be inserted into an element.")
  else
    guard:_sole(guard:_permitted($seen, $permitted, false()))
};

declare %private function guard:_invalid ($reason as xs:string) as item()* {
  guard:_raise(concat("invalid: The result would break the DTD: ", $reason, "."))
};

(:~
 : The edit, if the parent can hold these children, the new elements are valid, and IDs stay sound.
 :)
declare %private function guard:_with-children (
  $edit as map(*),
  $parent as element(),
  $children as element()*,
  $removed as element()?
) as map(*) {
  let $new := $edit?with!descendant-or-self::*
  return if (
    some $element in $new satisfies exists(guard:_flaws($element, guard:_type($element)))
  ) then
    guard:_invalid("a new element has wrong content or attributes")
  else if (not(guard:_can-hold($parent, $children))) then
    guard:_invalid("the new elements do not fit there")
  else if (not($guard:_has-ids)) then
    $edit
  else
    guard:_with-ids(
      $edit,
      $removed!guard:_links(.),
      $new!guard:_values(guard:_type(.), @*, "ID"),
      $new!guard:_values(guard:_type(.), @*, ("IDREF", "IDREFS"))
    )
};

(:~
 : The edit, if these attributes fit an element of this type in place of the old ones.
 :)
declare %private function guard:_with-attributes (
  $edit as map(*),
  $type as xs:string,
  $new as attribute()*,
  $old as attribute()*
) as map(*) {
  if (some $attribute in $new satisfies not(guard:_attribute-fits($type, $attribute))) then
    guard:_invalid("an attribute is not declared, or can't have this value")
  else if (not($guard:_has-ids)) then
    $edit
  else
    guard:_with-ids(
      $edit,
      $old,
      guard:_values($type, $new, "ID"),
      guard:_values($type, $new, ("IDREF", "IDREFS"))
    )
};

declare %private function guard:_with-ids (
  $edit as map(*),
  $going as node()*,
  $ids as xs:string*,
  $references as xs:string*
) as map(*) {
  if (guard:_keeps-ids(root($edit?at), $going, $ids, $references)) then
    $edit
  else
    guard:_invalid("an ID would be repeated, or a reference left without its ID")
};

(:~
 : Inserts within an element: "first", "last", or "anywhere", which is the last place that is valid.
 :)
declare %private function guard:_insert-within (
  $seen as node()*,
  $permitted as node()*,
  $source as node()*,
  $where as xs:string
) as map(*)? {
  for $parent in guard:_sole(guard:_permitted($seen, $permitted, false()))
  let $edit := map {"do": "last", "at": $parent, "with": $source}
  return if ($source instance of attribute()+) then
    if (exists(guard:_repeats(($parent/@*, $source)!guard:_type(.)))) then
      guard:_invalid("the element would have an attribute twice")
    else
      guard:_with-attributes(map:put($edit, "do", "attributes"), guard:_type($parent), $source, ())
  else if ($where = "first") then
    guard:_with-children(map:put($edit, "do", "first"), $parent, ($source, $parent/*), ())
  else
    let $place := if ($where = "last" or guard:_can-hold($parent, ($parent/*, $source))) then (
    ) else
      guard:_model(
        guard:_type($parent)
      )!guard:_last-place(., $parent/*!guard:_type(.), $source!guard:_type(.))
    return if (empty($place)) then
      guard:_with-children($edit, $parent, ($parent/*, $source), ())
    else
      guard:_beside(subsequence($parent/*, $place + 1, 1), $source, "before")
};

(:~
 : Puts elements "before", "after" or "instead" of another.
 :)
declare %private function guard:_beside (
  $target as element(),
  $source as element()*,
  $where as xs:string
) as map(*) {
  let $children := (
    $target/preceding-sibling::*,
    $target[$where = "after"],
    $source,
    $target[$where = "before"],
    $target/following-sibling::*
  )
  return guard:_with-children(
    map {"do": $where, "at": $target, "with": $source},
    $target/..,
    $children,
    $target[$where = "instead"]
  )
};

declare %private function guard:_insert-into (
  $seen as node()*,
  $permitted as node()*,
  $source as node()*
) as map(*)? {
  guard:_insert-within($seen, $permitted, $source, "anywhere")
};

declare %private function guard:_insert-first (
  $seen as node()*,
  $permitted as node()*,
  $source as node()*
) as map(*)? {
  guard:_insert-within($seen, $permitted, $source, "first")
};

declare %private function guard:_insert-last (
  $seen as node()*,
  $permitted as node()*,
  $source as node()*
) as map(*)? {
  guard:_insert-within($seen, $permitted, $source, "last")
};

declare %private function guard:_insert-before (
  $seen as node()*,
  $permitted as node()*,
  $source as node()*
) as map(*)? {
  guard:_sibling($seen, $permitted, $source)!guard:_beside(., $source, "before")
};

declare %private function guard:_insert-after (
  $seen as node()*,
  $permitted as node()*,
  $source as node()*
) as map(*)? {
  guard:_sibling($seen, $permitted, $source)!guard:_beside(., $source, "after")
};

declare %private function guard:_replace (
  $seen as node()*,
  $permitted as node()*,
  $source as node()*
) as map(*)? {
  guard:_sibling($seen, $permitted, $source)!guard:_beside(., $source, "instead")
};

(:~
 : Whether each parent is valid without the children that go. Those left with the same content are checked once.
 :)
declare %private function guard:_all-hold ($parents as element()*, $going as item()) as xs:boolean {
  every
    $content in
    guard:_distinct(
      $parents!string-join(
        (
          guard:_type(.),
          guard:_filling(node()),
          *[not(guard:_has($going, generate-id(.)))]!guard:_type(.)
        ),
        " "
      )
    ) satisfies
    (
      let $words := tokenize($content, " ")
      return guard:_allows($words[1], subsequence($words, 3), $words[2])
    )
};

(:~
 : All deletions are checked together. A target under another is gone anyway, and is not checked.
 :)
declare %private function guard:_delete ($seen as node()*, $permitted as node()*) as map(*)? {
  let $targets := guard:_permitted($seen, $permitted, true())
  let $all := guard:_set($targets!generate-id(.))
  let $holders := guard:_distinct($targets[* or @*]!local-name(.))
  let $outer := if (empty($holders)) then
    $targets
  else
    $targets[not(ancestor::*[local-name(.) = $holders][guard:_has($all, generate-id(.))])]
  where exists($outer)
  return if (not(guard:_all-hold(guard:_ordered($outer[self::element()]!..), $all))) then
    guard:_invalid("what is left would not fit its parent")
  else if (
    $outer[self::attribute()][guard:_type(.) = guard:_attribute-list(guard:_type(..))?required]
  ) then
    guard:_invalid("the attribute is required")
  else if (not($guard:_has-ids)) then
    map {"do": "delete", "at": $outer}
  else
    let $going := $outer!(
      if (self::attribute()) then
        .
      else
        guard:_links(.)
    )
    return if (
      every
        $top in
        guard:_ordered($going!root(.)) satisfies
        guard:_keeps-ids($top, $going[root(.) is $top], (), ())
    ) then
      map {"do": "delete", "at": $outer}
    else
      guard:_invalid("a reference would be left without its ID")
};

declare %private function guard:_replace-value (
  $seen as node()*,
  $permitted as node()*,
  $value as xs:string
) as map(*)? {
  for $target in guard:_sole(guard:_permitted($seen, $permitted, true()))
  let $edit := map {"do": "value", "at": $target, "with": $value}
  return if ($target instance of attribute()) then
    guard:_with-attributes(
      $edit,
      guard:_type($target/..),
      attribute {node-name($target)} { $value },
      $target
    )
  else if (
    empty($target/*) and
      guard:_allows(guard:_type($target), (), guard:_filling($value[. ne ""]!text { . }))
  ) then
    $edit
  else
    guard:_invalid("the element can't be given this text")
};

declare %private function guard:_rename (
  $seen as node()*,
  $permitted as node()*,
  $name as xs:QName
) as map(*)? {
  for $target in guard:_sole(guard:_permitted($seen, $permitted, false()))
  let $type := guard:_key(string(namespace-uri-from-QName($name)), local-name-from-QName($name))
  return if (exists(guard:_flaws($target, $type))) then
    guard:_invalid("the element's content or attributes do not fit the new name")
  else if (
    not(
      guard:_can-hold(
        $target/..,
        ($target/preceding-sibling::*, element {$name} {}, $target/following-sibling::*)
      )
    )
  ) then
    guard:_invalid("an element of the new name does not fit there")
  else
    guard:_with-attributes(
      map {"do": "rename", "at": $target, "with": $name},
      $type,
      $target/@*,
      $target/@*
    )
};

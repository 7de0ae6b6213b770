(:~
 : Saves an edited view. Comparing it with the view gives changes and edits. A change says "what" happens to which
 : node "in" the view, and lists the "ways" in which it could be permitted. An edit is on the real document.
 :)
module namespace guard = "urn:polc:library";

declare %private function guard:_change($what, $in, $ways) {
  map {"what": $what, "in": $in, "ways": $ways}
};

declare %private function guard:_attribute-changes($old, $new, $real) {
  for $was in $old/@*
  let $now := $new/@*[node-name(.) eq node-name($was)]
  let $at := $real/@*[node-name(.) eq node-name($was)]
  return if (empty($now)) then
    (
      guard:_change("deleting", $was, guard:_way("delete", $at, ())),
      map {"do": "delete", "at": $at}
    )[not(guard:_is-default($was))]
  else
    (
      guard:_change("setting", $was, guard:_way("replace-value", $at, string($now))),
      map {"do": "value", "at": $at, "with": string($now)}
    )[string($now) ne string($was)],
  let $added := $new/@*[not(node-name(.) = $old/@*!node-name(.))][not(guard:_is-default(.))]
  return (
    $added!guard:_change(
      concat("adding @", name(.), " to"),
      $old,
      guard:_way("insert-into", $real, .)
    ),
    map {"do": "attributes", "at": $real, "with": $added}[exists($added)]
  )
};

(:~ The changes that some items make by coming, and their edit, which is at this place. :)
declare %private function guard:_coming($gap, $slot, $items, $place) {
  let $holder := if ($place?do = "first") then
    $place?at
  else
    $place?at/..
  let $going := $slot?real[self::element()]
  let $has-text := exists($items[?node/self::text()])
  return (
    for $item in $items[?node/self::element()]
    let $new := head(($item?real, $item?node))
    let $sides := ($item?sides, "slot"[not($has-text)])
    let $ways := guard:_ways-in($gap, $holder, $going, $sides, $new)
    return if (exists($item?real)) then
      guard:_change("moving", $item?view, $ways)
    else
      guard:_change(
        concat(
          "inserting ",
          name($new),
          if (exists($gap?after)) then
            " after"
          else
            " into"
        ),
        head(($gap?after, $gap?view)),
        ($ways, guard:_way("replace", $going[not($slot?moves)], $new))
      ),
    if ($has-text and not($holder is $gap?parent)) then
      map {"fault": "invalid: The document can't hold text at that place."}
    else if (empty($items)) then () else
      map:merge(
        (
          $place,
          map {"with": guard:_nodes-for($items), "gap": $gap[$holder is ?parent and not(?has-text)]}
        )
      )
  )
};

(:~
 : The changes and edits in a gap between two elements that stay. Its slots are the real nodes that were there, and
 : its items what is there now.
 :)
declare %private function guard:_gap-changes($gap, $slots, $items) {
  if (empty($slots)) then
    guard:_coming($gap, (), $items, guard:_empty-gap-place($gap, $items))
  else
    (: Text can't take the place of an element that is lifted out of a hidden one. :)
    let $apart := exists($items[?node/self::text()]) and
      not($slots?text != "") and
      not($slots[last()]?real/.. is $gap?parent)
    let $shares := guard:_spread($slots, $items[not($apart)])
    let $all := array { $slots }
    return (
      for $k in 1 to array:size($all)
      let $slot := $all($k)
      let $at := $slot?real
      let $own := $shares($k)
      let $text := string-join($own?text, "")
      return if ($at/self::element()) then (
        if ($slot?moves) then
          guard:_change("moving", $slot?view, guard:_way("move", $at, ()))
        else
          let $successors := $own[empty(?real)]?node[self::element()]
          return guard:_change(
            "deleting",
            $slot?view,
            (
              guard:_way("delete", $at, ()),
              guard:_way("replace", $at[exists($successors)], $successors)
            )
          ),
        map {"do": "delete", "at": $at, "moved": $at[$slot?moves]},
        guard:_coming($gap, $slot, $own, map {"do": "before", "at": $at})
      ) else if (exists($own[?node/self::element()])) then
        guard:_coming($gap, $slot, $own, map {"do": "instead", "at": $at})
      else
        map {"do": "value", "at": $at, "with": $text}[$text ne string($at)],
      if ($apart) then
        guard:_gap-changes($gap, (), $items)
      else ()
    )
};

(:~
 : The gaps between the children that stay, where anything in them differs. Each has its "slots" and its "items".
 : An element has "text" there only if it may have taken words from its parent, or left its own to it.
 :)
declare %private function guard:_changed-gaps($view, $real, $olds, $news, $match, $contents) {
  let $nodes := $contents?nodes
  let $real-of := function ($i) { $nodes(guard:_found($contents?positions, string($i))) }
  let $goes-to := guard:_index($match?move, $match?move!string(?1))
  let $comes-from := guard:_index($match?move?1, $match?move!string(?2))
  let $pairs := array { [0, 0], $match?stay, [array:size($olds) + 1, array:size($news) + 1] }
  let $last := array:size($pairs)
  for $k in 2 to $last
  let $left := $pairs($k - 1)
  let $right := $pairs($k)
  let $is := $left(1) + 1 to $right(1) - 1
  let $js := $left(2) + 1 to $right(2) - 1
  let $before := $is!$olds(.)
  let $after := $js!$news(.)
  where exists(($before, $after))
  let $rewords := guard:_own-text($before) ne guard:_own-text($after)
  where $rewords or exists(($before, $after)[self::element()])
  let $from := if ($k eq 2) then
    0
  else
    guard:_found($contents?positions, string($left(1)))
  let $to := if ($k eq $last) then
    array:size($nodes) + 1
  else
    guard:_found($contents?positions, string($right(1)))
  let $texts := $js[$news(.)/self::text()]
  let $has-text := exists(($before, $after)[self::text()])
  let $first-text := head(($texts, $right(2)))
  let $last-text := ($left(2), $texts)[last()]
  return map {
    "position": $left(1),
    "rewords": $rewords,
    "has-text": $has-text,
    "view": $view,
    "parent": $real,
    "after":
      if ($k eq 2) then () else
        $olds($left(1)),
    "left":
      if ($k eq 2) then () else
        $nodes($from),
    "right":
      if ($k eq $last) then () else
        $nodes($to),
    "slots":
      for $n in $from + 1 to $to - 1
      let $i := guard:_found($contents?origins, string($n))
      let $moves := exists($i!guard:_found($goes-to, string(.)))
      return map {
        "real": $nodes($n),
        "view": $i!$olds(.),
        "moves": $moves,
        "text":
          string(
            head(($i!$olds(.), $nodes($n)))[self::text() or
              ($rewords and not($moves) and $nodes($n)/.. is $real)]
          )
      },
    "items":
      for $j in $js
      let $i := guard:_found($comes-from, string($j))
      return map {
        "node": $news($j),
        "real": $i!$real-of(.),
        "view": $i!$olds(.),
        "text": string($news($j)[self::text() or ($rewords and empty($i))]),
        "sides": ("start"[$j lt $first-text], "end"[$j gt $last-text])
      }
  }
};

(:~
 : The real "nodes" behind an element's content in the view, and between the positions of its elements there and
 : among its parts: the real "positions", and the "origins".
 :)
declare %private function guard:_contents($real, $olds, $context) {
  let $nodes := array { guard:_view-content($real, $context) }
  let $ns := (1 to array:size($nodes))[exists($nodes(.)/self::element())]
  let $is := (1 to array:size($olds))[exists($olds(.)/self::element())]
  return map {
    "nodes": $nodes,
    "positions": guard:_index($ns, $is!string(.)),
    "origins": guard:_index($is, $ns!string(.))
  }
};

(:~
 : The changes and edits that turn an element of the view into another of the same name. Those in an element that
 : moves are marked as being "within" it.
 :)
declare %private function guard:_differences($old, $new, $real, $context) {
  let $olds := array { guard:_parts($old) }
  let $news := array { guard:_parts($new) }
  let $has-children := exists(($old/*, $new/*))
  let $match := if (exists($old/*) and exists($new/*)) then
    guard:_matched($olds, $news)
  else
    map {}
  let $contents := guard:_contents($real, $olds, $context)
  let $gaps := guard:_changed-gaps($old, $real, $olds, $news, $match, $contents)
  let $found := $gaps!array { guard:_gap-changes(., ?slots, ?items) }
  let $inner := function ($pair) {
    let $key := $match?old($pair(1))
    let $real-child := $contents?nodes(guard:_found($contents?positions, string($pair(1))))
    return if ($key eq $match?new($pair(2)) and not(starts-with($key, "#"))) then () else if (guard:_same($olds($pair(1)), $news($pair(2)))) then () else
      [
        $pair(1),
        $real-child,
        guard:_differences($olds($pair(1)), $news($pair(2)), $real-child, $context)
      ]
  }
  let $staying := $match?stay!$inner(.)
  let $moving := $match?move!$inner(.)
  let $own-edits := $found?*[exists(?do)]
  let $goes := function ($change) { $change?ways?kind = ("delete", "move") }
  let $lists := (
    (: What goes is listed first, since the order of the slots' changes could tell of hidden nodes. :)
    $found!array { ?*[$goes(.)], ?*[empty(?do)][not($goes(.))] },
    $staying!array { ?3 },
    for $each in $moving
    return array
      {
        $each?3!(
          if (exists(?within)) then
            .
          else
            map:put(., "within", generate-id($each?2))
        )
      }
  )
  return (
    guard:_attribute-changes($old, $new, $real),
    if (not($gaps?rewords = true())) then () else
      guard:_change(
        "changing the text of",
        $old,
        (
          guard:_way("text", $real, ()),
          guard:_way("replace-value", $real[not($has-children)], guard:_own-text($news?*))
        )
      ),
    if (count($real/*) eq count($old/*) and empty($contents?nodes?*[not(.. is $real)])) then
      $own-edits
    else
      guard:_arranged($real, $own-edits),
    guard:_sorted($lists, ($gaps!(2 * ?position + 1), ($staying, $moving)!(2 * ?1)))?*
  )
};

(:~ Faults anything but one element, and one past the limits on a save. :)
declare %private function guard:_edited-fault($source as item()*) as xs:string? {
  if (not($source instance of element())) then
    "source: A save takes one element."
  else if (count($source/descendant::node()) gt $guard:_most-saved-nodes) then
    concat("source: A save takes at most ", $guard:_most-saved-nodes, " nodes.")
  else if (
    exists(
      fold-left(1 to $guard:_most-saved-depth, $source, function ($level, $depth) { $level!* })
    )
  ) then
    concat("source: A save takes elements that nest at most ", $guard:_most-saved-depth, " deep.")
  else ()
};

(:~ The changes and edits that a save makes, or a map with its "fault". :)
declare %private function guard:_save(
  $seen as node()*,
  $source as element(),
  $fetched as element()?,
  $context as map(*)
) as map(*)* {
  if (not($seen instance of element())) then
    map {"fault": "target: A save takes one visible element as its target."}
  else if (node-name($seen) ne node-name($source)) then
    map {"fault": "source: What is saved must have the name of the element that it is saved over."}
  else
    let $view := guard:_built(guard:_view-copy($seen, $context))
    return if (
      some $old in $fetched satisfies
        (node-name($old) ne node-name($view) or not(guard:_same($view, $old)))
    ) then
      map {
        "fault":
          "stale: The element has changed since it was fetched. Fetch it again, and repeat the edits."
      }
    else if (guard:_same($view, $source)) then () else
      guard:_differences($view, $source, $seen, $context)
};

(:~ One step of a path, which tells an element from these siblings. :)
declare %private function guard:_step-to($element, $siblings) {
  let $peers := $siblings[self::element()][node-name(.) eq node-name($element)]
  let $position := index-of($peers!generate-id(.), generate-id($element))
  return concat("/", name($element), concat("[", $position, "]")[exists($peers[2])])
};

(:~ A change in words, with the path of its node in the view of the whole document. :)
declare %private function guard:_described($change, $target, $context) {
  let $steps := function ($line, $siblings) {
    for $k in 1 to count($line)
    let $element := subsequence($line, $k, 1)
    return guard:_step-to(
      $element,
      if ($k eq 1) then () else
        $siblings(subsequence($line, $k - 1, 1))
    )
  }
  let $in := $change?in
  return string-join(
    (
      $change?what,
      " ",
      $steps(
        ($target/ancestor::*[guard:_is-visible(., $context)], $target),
        function ($parent) { guard:_view-content($parent, $context) }
      ),
      tail($steps(($in/ancestor::*, $in/self::element()), function ($parent) { $parent/* })),
      $in/self::attribute()!concat("/@", name(.))
    ),
    ""
  )
};

(:~ The edits of a save, if each of its changes is permitted in some way; or else a map with its "fault". :)
declare %private function guard:_permitted-edits($found as map(*)*, $seen as node()*, $context as map(*)) as map(*)* {
  let $denied := head(
    $found[exists(?what)][not(some $way in ?ways satisfies guard:_permits($way, $context))]
  )
  return if (exists($denied)) then
    map {
      "fault":
        concat(
          "denied: The policy does not permit ",
          guard:_described($denied, $seen, $context),
          "."
        )
    }
  else
    $found[empty(?what)]
};

(:~ Checked edits, with a copy in the place of each element that moves. The edits within it are made on that. :)
declare %private function guard:_with-copies($edits as map(*)*) as map(*)* {
  if (empty($edits?within)) then
    $edits
  else
    guard:_edits-within(guard:_index($edits, $edits!string(?within)), "")
};

declare %private function guard:_edits-within($index, $key) {
  for $edit in guard:_found($index, $key)
  return if (not($edit?do = ("first", "before", "after", "instead"))) then
    $edit
  else
    map:put(
      $edit,
      "with",
      for $node in $edit?with
      let $inner := guard:_edits-within($index, generate-id($node))
      return if (empty($inner)) then
        $node
      else
        guard:_edited-copy($node, $inner)
    )
};

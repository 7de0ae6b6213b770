(:~
 : Sorting and set membership. The embedded engine supplies its own, since these are quadratic there.
 :
 : The library seldom writes "for $x at $i": in fontoxpath, what is evaluated late sees the last $i.
 :)
module namespace guard = "urn:polc:library";

(:~ Nodes in document order, each once. :)
declare %private function guard:_ordered($nodes as node()*) as node()* { $nodes | () };

declare %private function guard:_set($members as xs:string*) { map:merge($members ! map:entry(., true())) };

declare %private function guard:_has($set, $member as xs:string) as xs:boolean { map:contains($set, $member) };

(:~ The strings that occur more than once. :)
declare %private function guard:_repeats($values as xs:string*) as xs:string* {
  let $counted := map:merge($values ! map:entry(., 1), map { "duplicates": "combine" })
  return map:keys($counted)[count($counted(.)) gt 1]
};

(:~ A module calls the standard function itself. :)
declare %private function guard:_distinct($values as xs:string*) { distinct-values($values) };

(:~ Items by key. The nth key is that of the nth item, and several items can share one. :)
declare %private function guard:_index($items, $keys as xs:string*) {
  let $all := array { $keys }
  return map:merge(for $item at $i in $items return map:entry($all($i), $item), map { "duplicates": "combine" })
};

declare %private function guard:_found($index, $key as xs:string) { map:get($index, $key) };

(:~ A constructed element, ready for its nodes to be sorted. :)
declare %private function guard:_built($element as element()) as element() { $element };

(:~ Items in the order of their keys, which are all numbers or all strings. :)
declare %private function guard:_sorted($items as item()*, $keys as xs:anyAtomicType*) as item()* {
  let $all := array { $keys }
  let $each := array { $items }
  for $i in 1 to array:size($all)
  order by $all($i)
  return $each($i)
};

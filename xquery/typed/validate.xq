(:~ Reports on whole subtrees, for trusted code. :)
module namespace guard = "urn:polc:library";

(:~ Everything in a subtree that breaks the schema. :)
declare %private function guard:_validate($node as node()) as xs:string* {
  "The root element is not the one that the policy names."[$node instance of document-node() and
    not(guard:_is-whole($node))],
  guard:_split-texts($node), (: if split-texts :)
  let $plan := map:put(guard:_typed-plan((), ()), "reports", true())
  for $element in guard:_root-element($node)
  let $letters := guard:_letters-of($plan, $element)
  return (
    guard:_judged($plan, $element, $letters, ())?flaws,
    guard:_link-faults(
      guard:_typed-root($plan, root($element))!guard:_links-under($plan, ., ())
    )[exists(?node!(., ancestor::*)[. is $element])]!guard:_noted($plan, ?node, ?fault),
    guard:_broken-keys($plan, guard:_typed($plan, $element, $letters))
  )
};

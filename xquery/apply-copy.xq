(:~ Edits by copying, for engines without the Update Facility. :)
module namespace guard = "urn:polc:library";

declare %private function guard:_update($do, $may, $targets, $with, $context) {
  guard:_apply(guard:_edits($do, $may, $targets, $with, $context), $targets)
};

(:~ The trees of these nodes after edits that have passed every check. :)
declare %private function guard:_apply($edits as map(*)*, $nodes as node()*) as node()* {
  let $tops := guard:_ordered($nodes!root(.))
  return if (empty($edits)) then
    $tops
  else
    let $plan := guard:_plan($edits)
    let $above := guard:_set($edits!?at/ancestor::node()!generate-id(.))
    return $tops!guard:_edited(., $plan, $above)
};

(:~ What a guard says of a result that would not be valid. :)
module namespace guard = "urn:polc:library";

(:~ The edits, if they have no flaws. The reasons stay back, since they could tell a hidden type from one that is not declared. :)
declare %private function guard:_if-valid($edits, $flaws) {
  if (exists($flaws)) then guard:_raise("invalid: The result would break the schema.") else $edits
};

(:~ What an element would have wrong. Only polc explain, which has its own function for this, shows it. :)
declare %private function guard:_flaw($node, $flaw) { $flaw };

declare %private function guard:_misfit($parent) { guard:_flaw($parent, "has content that its declaration does not allow") };

declare %private function guard:_address($element) {
  string-join(
    for $step in $element/ancestor-or-self::*
    return concat("/", name($step), "[", count($step/preceding-sibling::*[node-name(.) eq node-name($step)]) + 1, "]"), "")
};

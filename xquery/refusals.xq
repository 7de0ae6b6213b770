(:~
 : What a guard says of a result that would not be valid.
 :)
module namespace guard = "urn:polc:library";

(:~
 : The message is always the same, since the reason could tell a hidden type from one that is not declared.
 :)
declare %private function guard:_invalid ($flaws as xs:string*) as item()* {
  guard:_raise("invalid: The result would break the schema.")
};

(:~
 : What an element would have wrong. Only polc explain, which has its own function for this, shows it.
 :)
declare %private function guard:_flaw ($node as node(), $flaw as xs:string) as xs:string {
  $flaw
};

declare %private function guard:_address ($element as element()) as xs:string {
  string-join(
    for $step in $element/ancestor-or-self::*
    return concat(
      "/",
      name($step),
      "[",
      count($step/preceding-sibling::*[node-name(.) eq node-name($step)]) + 1,
      "]"
    ),
    ""
  )
};

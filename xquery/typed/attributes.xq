(:~
 : Attributes against a list. A list is a table of value types, then what it demands: a name, "+" for any
 : attribute at all, or a choice among other lists, as in "|4|5". The table gives that choice for its names too.
 :)
module namespace guard = "urn:polc:library";

(:~
 : @param $at the "element", and whether it is "fresh"
 : @param $is-known whether the attributes that it had before are known to fit
 :)
declare %private function guard:_attribute-flaws($number, $attributes, $at, $is-known) {
  let $list := $guard:_attribute-lists($number)
  let $table := guard:_unfolded(head($list))
  let $cell := function ($attribute) {
    guard:_by-name($table, substring(guard:_type($attribute), 2))
  }
  return (
    for $attribute in $attributes
    let $is-fresh := not($attribute/.. is $at?element)
    where $is-fresh or not($is-known)
    return let $type := $cell($attribute)
      return if ($type = ("", "0")) then
        concat("has the undeclared attribute @", name($attribute))
      else if (starts-with($type, "|")) then () else if (
        exists(
          guard:_value(
            xs:integer($type),
            string($attribute),
            if ($is-fresh) then
              map:put($at, "fresh", true())
            else
              $at
          )
        )
      ) then () else
        concat("has a wrong value for @", name($attribute)),
    for $demand in tail($list)
    return if ($demand eq "+") then
      "lacks a required attribute"[empty($attributes)]
    else if (not(starts-with($demand, "|"))) then
      concat("lacks the required attribute @", $demand)[not(
        concat("@", $demand) = $attributes!guard:_type(.)
      )]
    else
      let $own := $attributes[$cell(.) eq $demand]
      return "has attributes that fit none of its alternatives"[empty(
        guard:_alternatives($demand)[empty(guard:_attribute-flaws(., $own, $at, false()))]
      )]
  )
};

declare %private function guard:_alternatives($choice) {
  tail(tokenize($choice, "\|"))!xs:integer(.)
};

(:~ The value types that an attribute can have in a list. :)
declare %private function guard:_attribute-types($number, $key) {
  let $cell := guard:_by-name(
    guard:_unfolded(head($guard:_attribute-lists($number))),
    substring($key, 2)
  )
  return if (starts-with($cell, "|")) then
    guard:_alternatives($cell)!guard:_attribute-types(., $key)
  else
    $cell[not(. = ("", "0"))]!xs:integer(.)
};

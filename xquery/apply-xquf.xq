(:~
 : Edits through the XQuery Update Facility.
 :)
module namespace guard = "urn:polc:library";

(:~
 : Carries out edits that have passed every check. This is the only place where anything changes.
 :)
declare %private %updating function guard:_apply ($edits as map(*)*) {
  for $edit in $edits
  let $do := string($edit?do)
  return if ($do = "delete") then
    delete nodes $edit?at
  else if ($do = "first") then
    insert nodes $edit?with as first into $edit?at
  else if ($do = ("last", "into")) then
    insert nodes $edit?with as last into $edit?at
  else if ($do = "attributes") then
    insert nodes $edit?with into $edit?at
  else if ($do = "before") then
    insert nodes $edit?with before $edit?at
  else if ($do = "after") then
    insert nodes $edit?with after $edit?at
  else if ($do = "instead") then
    replace node $edit?at with $edit?with
  else if ($do = "value") then
    replace value of node $edit?at with $edit?with
  else
    rename node $edit?at as $edit?with
};

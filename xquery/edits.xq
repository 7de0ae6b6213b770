(:~
 : From visible targets to an edit: a map of what to "do", the nodes to do it "at", and what "with".
 :)
module namespace guard = "urn:polc:library";

(:~
 : The edit that one part of an operation makes, if any, or a map with its "fault". Faults are values, so that
 : no engine can raise that of a later part first. No message here says more than the view would.
 :)
declare %private function guard:_edit (
  $do as xs:string,
  $seen as node()*,
  $permitted as node()*,
  $with as item()*,
  $in-list as xs:boolean
) as map(*)? {
  let $attributes := $with instance of attribute()+
  let $any-kind := $do = ("delete", "value")
  return if (
    some
      $node in
      $seen satisfies
      not(
        $node instance of element() or
          (
            $any-kind and
              ($node instance of attribute() or ($guard:_edits-text and $node instance of text()))
          )
      )
  ) then
    map {
      "fault":
        "target: The operation can't take a node of this kind. Only delete and replace value of take attributes, and text only if the policy has a rule for update[text()]."
    }
  else if (exists($seen) and $attributes and $do = ("before", "after", "instead")) then
    map {"fault": "target: Attributes can only be inserted into an element."}
  else if (($in-list or $guard:_on-deny = "error") and count($permitted) lt count($seen)) then
    map {"fault": "denied: The policy does not permit this update."}
  else if (empty($permitted)) then
    map {
      "fault": "target: A part of the list has no target. Only a delete may have none."
    }[$in-list and $do ne "delete"]
  else if ($do ne "delete" and exists($permitted[2])) then
    map {
      "fault":
        "target: The operation takes one target, and several are permitted. Narrow the path, or write for $x in PATH return OPERATION."
    }
  else
    map {
      "do":
        if ($attributes) then
          "attributes"
        else
          $do,
      "at": $permitted,
      "with": $with
    }
};

(:~
 : A deletion without the targets that lie under others. They go anyway, and are not checked.
 :)
declare %private function guard:_outermost ($edit as map(*)?) as map(*)? {
  let $holders := guard:_distinct($edit?at[* or @*]!local-name(.))
  return if (empty($holders)) then
    $edit
  else
    let $all := guard:_set($edit?at!generate-id(.))
    return map {
      "do": "delete",
      "at": $edit?at[not(ancestor::*[local-name(.) = $holders][guard:_has($all, generate-id(.))])]
    }
};

(:~
 : A checked insertion "into" an element as one at its place, which is the number of children before it.
 :)
declare %private function guard:_placed ($edit as map(*)?) as map(*)? {
  let $next := $edit?place!subsequence($edit?at!*, . + 1, 1)
  return if (exists($next)) then
    map {"do": "before", "at": $next, "with": $edit?with}
  else
    $edit
};

(:~ Edits of a text node of the view, which may be several real ones. :)
module namespace guard = "urn:polc:library";

(:~ How many characters two strings share at their "start" or their "end", which is between these bounds. :)
declare %private function guard:_shared(
  $a as xs:string,
  $b as xs:string,
  $side as xs:string,
  $least as xs:integer,
  $most as xs:integer
) as xs:integer {
  let $try := ($least + $most + 1) idiv 2
  return if ($least ge $most) then
    $least
  else if (
    if ($side = "start") then
      starts-with($a, substring($b, 1, $try))
    else
      ends-with($a, substring($b, string-length($b) - $try + 1))
  ) then
    guard:_shared($a, $b, $side, $try, $most)
  else
    guard:_shared($a, $b, $side, $least, $try - 1)
};

(:~
 : An edit on the real pieces of its targets. A new text keeps the longest prefix that it shares with the old,
 : then the longest suffix. The rest goes where the prefix ends, in the earlier piece if that is a boundary.
 :)
declare %private function guard:_on-pieces($edit as map(*), $pieces as node()*) as map(*)* {
  if (empty($pieces[2])) then
    $edit
  else if ($edit?do = "delete") then
    map {"do": "delete", "at": $pieces}
  else
    let $old := string-join($pieces!string(.), "")
    let $new := string($edit?with)
    let $prefix := guard:_shared($old, $new, "start", 0, string-length($new))
    let $rest := substring($new, $prefix + 1)
    let $suffix := guard:_shared(
      substring($old, $prefix + 1),
      $rest,
      "end",
      0,
      string-length($rest)
    )
    let $lengths := $pieces!string-length(string(.))
    for $i in 1 to count($pieces)
    let $piece := subsequence($pieces, $i, 1)
    let $start := sum(subsequence($lengths, 1, $i - 1))
    let $takes-rest := ($i eq 1 or $start lt $prefix) and $prefix le $start + string-length($piece)
    return map {
      "do": "value",
      "at": $piece,
      "with":
        concat(
          substring($piece, 1, max((0, $prefix - $start))),
          substring($rest, 1, string-length($rest) - $suffix)[$takes-rest],
          substring($piece, max((0, string-length($old) - $suffix - $start)) + 1)
        )
    }
};

declare %private function guard:_tokens($text as item()) as xs:string* {
  tokenize(string($text), "[ \t\r\n]+")[. ne ""]
};

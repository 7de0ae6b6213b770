(:~ Finds what two lists have in common. A pair is an array of a position in the old list and one in the new. :)
module namespace guard = "urn:polc:library";

(:~
 : The stretches between pairs that are in order, each as the pairs around it. Those with one side empty are left out.
 :)
declare %private function guard:_gaps($pairs, $from, $to) {
  let $all := array { $from, $pairs, $to }
  for $k in 2 to array:size($all)
  let $left := $all($k - 1)
  let $right := $all($k)
  where $right(1) - $left(1) gt 1 and $right(2) - $left(2) gt 1
  return map {"from": $left, "to": $right}
};

(:~ Pairs of equal keys between two pairs, in order and as many as can be found in near-linear time. :)
declare %private function guard:_aligned($a, $b, $from, $to) {
  let $size := min(($to(1) - $from(1), $to(2) - $from(2))) - 1
  let $head := head(((1 to $size)[$a($from(1) + .) ne $b($from(2) + .)], $size + 1)) - 1
  let $tail := head(((1 to $size - $head)[$a($to(1) - .) ne $b($to(2) - .)], $size - $head + 1)) - 1
  return (
    (1 to $head)![$from(1) + ., $from(2) + .],
    if ($head + $tail ge $size) then () else
      guard:_aligned-within(
        $a,
        $b,
        [$from(1) + $head, $from(2) + $head],
        [$to(1) - $tail, $to(2) - $tail]
      ),
    reverse(1 to $tail)![$to(1) - ., $to(2) - .]
  )
};

(:~
 : The same where the ends differ. Among few pairs it is exact. Among many, it takes those that are shifted by the
 : most common distance, and goes on between them.
 :)
declare %private function guard:_aligned-within($a, $b, $from, $to) {
  let $is := $from(1) + 1 to $to(1) - 1
  let $js := $from(2) + 1 to $to(2) - 1
  let $groups := guard:_same-keys($is, $is!$a(.), $js, $js!$b(.))
  return if (sum($groups!(count(?old) * count(?new))) le 64) then
    let $pairs :=
      for $group in $groups
      for $i in $group?old
      for $j in $group?new
      return [$i, $j]
    return guard:_longest-chain($a, guard:_by-new($pairs))
  else
    let $pairs := $groups!guard:_zipped(?old, ?new)
    let $shifts := $pairs!string(?1 - ?2)
    let $index := guard:_index($pairs, $shifts)
    let $choices := guard:_distinct($shifts)
    let $most := max($choices!count(guard:_found($index, .)))
    let $best := $choices[count(guard:_found($index, .)) eq $most]
    let $anchors := guard:_by-new(
      guard:_found($index, subsequence($best, count($best) idiv 2 + 1, 1))
    )
    return guard:_by-new(
      ($anchors, guard:_gaps($anchors, $from, $to)!guard:_aligned($a, $b, ?from, ?to))
    )
};

(:~ For each key that both sides have, its "old" items and its "new". :)
declare %private function guard:_same-keys($olds, $old-keys, $news, $new-keys) {
  let $old-index := guard:_index($olds, $old-keys)
  let $new-index := guard:_index($news, $new-keys)
  for $key in guard:_distinct($new-keys)
  let $own := guard:_found($old-index, $key)
  where exists($own)
  return map {"old": $own, "new": guard:_found($new-index, $key)}
};

declare %private function guard:_zipped($is, $js) {
  let $a := array { $is }
  let $b := array { $js }
  return (1 to min((array:size($a), array:size($b))))![$a(.), $b(.)]
};

declare %private function guard:_by-new($pairs) {
  if (empty($pairs[2])) then
    $pairs
  else
    guard:_sorted($pairs, $pairs?2)
};

(:~
 : The most of these pairs that are in order. Of two such chains, it prefers keys that start with "!", and then
 : the pairs that are shifted less.
 :)
declare %private function guard:_longest-chain($a, $pairs) {
  let $best := function ($chains) {
    let $most := max($chains?weight)
    return head($chains[?weight = $most])
  }
  let $chains := fold-left(
    $pairs,
    (),
    function ($earlier, $pair) {
      let $before := $best($earlier[?i lt $pair(1) and ?j lt $pair(2)])
      let $own := (
        if (starts-with($a($pair(1)), "!")) then
          1010000
        else
          1000000
      ) -
        min((abs($pair(1) - $pair(2)), 100))
      return (
        $earlier,
        map {
          "i": $pair(1),
          "j": $pair(2),
          "weight": sum(($before?weight, $own)),
          "pairs": ($before?pairs, $pair)
        }
      )
    }
  )
  return $best($chains)?pairs
};

(:~
 : The most of these pairs, of which no two share a position, that are in order.
 : @param $pinned the old positions that should rather be among them
 :)
declare %private function guard:_in-order($pairs, $pinned) {
  if (empty($pairs[2])) then
    $pairs
  else
    let $rather := guard:_set($pinned!string(.))
    let $key := function ($pair) { concat("!"[guard:_has($rather, string($pair(1)))], $pair(1)) }
    let $olds := array { guard:_sorted($pairs, $pairs?1) }
    let $end := array:size($olds) + 1
    return guard:_aligned(
      array { $olds?*!$key(.) },
      array { guard:_by-new($pairs)!$key(.) },
      [0, 0],
      [$end, $end]
    )!$olds(?1)
};

(:~ Where each of some lengths starts, if the first does at $start. :)
declare %private function guard:_starts($lengths, $start) {
  let $half := count($lengths) idiv 2
  return if ($half eq 0) then
    $lengths!$start
  else
    let $first := subsequence($lengths, 1, $half)
    return (
      guard:_starts($first, $start),
      guard:_starts(subsequence($lengths, $half + 1), $start + sum($first))
    )
};

(:~ The last position between two at which an ascending array has no more than a value. :)
declare %private function guard:_last-up-to($ascending, $value, $least, $most) {
  let $try := ($least + $most + 1) idiv 2
  return if ($least ge $most) then
    $least
  else if ($ascending($try) le $value) then
    guard:_last-up-to($ascending, $value, $try, $most)
  else
    guard:_last-up-to($ascending, $value, $least, $try - 1)
};

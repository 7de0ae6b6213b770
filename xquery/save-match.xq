(:~ Matches the children of an element of the view with those of what came back. Nothing here sees the real document. :)
module namespace guard = "urn:polc:library";

(:~
 : A key for each part, which is equal for elements that have the same ID, and for others that are the same.
 : Most are told apart by their text, which is quick. Only the rest are spelled out.
 :)
declare %private function guard:_matching-keys($olds, $news) {
  let $rough := function ($part) {
    let $id := if ($part/self::element()[@*]) then
      guard:_id-of($part)
    else
      ""
    return if ($part/self::text()) then
      concat("'", $part)
    else if ($id ne "") then
      concat("#", guard:_type($part), " ", $id)
    else
      let $text := string($part) (: if no-split-texts :)
      let $text := string-join($part/descendant::text() ! string(.), "") (: if split-texts :)
      return concat("~", guard:_type($part), " ", translate($text, " &#9;&#13;&#10;", ""))
  }
  let $a := array { $olds?*!$rough(.) }
  let $b := array { $news?*!$rough(.) }
  let $repeated := guard:_set((guard:_repeats($a?*), guard:_repeats($b?*)))
  let $index := guard:_index($olds?*, $a?*)
  return map {
    "old":
      array
        {
          for $i in 1 to array:size($a)
          let $key := $a($i)
          return if (starts-with($key, "~") and guard:_has($repeated, $key)) then
            guard:_spelled($olds($i))
          else
            $key
        },
    "new":
      array
        {
          for $j in 1 to array:size($b)
          let $key := $b($j)
          return if (not(starts-with($key, "~"))) then
            $key
          else if (guard:_has($repeated, $key)) then
            guard:_spelled($news($j))
          else if (
            every $old in guard:_found($index, $key) satisfies guard:_same($old, $news($j))
          ) then
            $key
          else
            "changed"
        }
  }
};

(:~ The positions of the elements among some parts, less these. :)
declare %private function guard:_unmatched($parts, $taken) {
  let $set := guard:_set($taken!string(.))
  return (1 to array:size($parts))[not(guard:_has($set, string(.)))][exists(
    $parts(.)/self::element()
  )]
};

(:~
 : Each "old" and "new" element of one type that may be the same, and how "alike" they are. Among many, only
 : those are tried that are at about the same place, or share a word that no other has.
 :)
declare %private function guard:_candidates($olds, $news) {
  for $group in guard:_same-keys($olds, $olds?type, $news, $news?type)
  let $a := array { $group?old }
  let $b := array { $group?new }
  let $is := 1 to array:size($a)
  let $js := 1 to array:size($b)
  for $pair in
    if (count($is) * count($js) le 400) then
      for $i in $is
      for $j in $js
      return [$i, $j]
    else
      let $holders := guard:_same-keys(
        for $i in $is
        return $a($i)?words!$i,
        $a?*?words,
        for $j in $js
        return $b($j)?words!$j,
        $b?*?words
      )
      return guard:_distinct(
        (
          $holders[empty((?old[2], ?new[2]))]!concat(?old, " ", ?new),
          for $i in $is
          for $j in (max(($i - 1, 1)) to min(($i + 1, array:size($b))))
          return concat($i, " ", $j)
        )
      )!array { tokenize(., " ")!xs:integer(.) }
  let $old := $a($pair(1))
  let $new := $b($pair(2))
  return map {
    "old": $old,
    "new": $new,
    "alike": guard:_likeness($old, $new) - abs($pair(1) - $pair(2)) div 1e8
  }
};

(:~ The pairs of the candidates that are each other's best. :)
declare %private function guard:_best-pairs($candidates) {
  let $winners := function ($side) {
    let $keys := $candidates!string(.($side)?at)
    let $index := guard:_index($candidates, $keys)
    for $key in guard:_distinct($keys)
    let $rivals := guard:_found($index, $key)
    let $most := max($rivals?alike)
    return head($rivals[?alike eq $most])!concat(?old?at, " ", ?new?at)
  }
  return guard:_repeats(($winners("old"), $winners("new")))!array { tokenize(., " ")!xs:integer(.) }
};

declare %private function guard:_ids-differ($candidate) {
  $candidate?old?id ne "" and $candidate?new?id ne "" and $candidate?old?id ne $candidate?new?id
};

(:~
 : Pairs in order among the elements that are left between two pairs: the most alike first, and the others by their
 : place. In a text that is much the same, an element that has lost both its neighbours is another.
 :)
declare %private function guard:_alike-between($left, $from, $to) {
  let $olds := ($from(1) + 1 to $to(1) - 1)!guard:_found($left?old, string(.))
  let $news := ($from(2) + 1 to $to(2) - 1)!guard:_found($left?new, string(.))
  let $may-pair := function ($candidate) {
    (not(guard:_ids-differ($candidate)) or $candidate?alike gt 0.79) and
      (
        not($left?same-text) or
          $candidate?old?before eq $candidate?new?before or
          $candidate?old?after eq $candidate?new?after
      )
  }
  let $candidates := guard:_candidates($olds, $news)[$may-pair(.)]
  let $close := $candidates[?alike gt 0.51]
  return if (empty($candidates)) then () else if (empty($close) and deep-equal($olds?type, $news?type)) then
    guard:_zipped($olds, $news)[$may-pair(map {"old": ?1, "new": ?2, "alike": 0})]![?1?at, ?2?at]
  else
    let $pairs := guard:_in-order(
      guard:_best-pairs(
        if (exists($close)) then
          $close
        else
          $candidates
      ),
      ()
    )
    return ($pairs, guard:_gaps($pairs, $from, $to)!guard:_alike-between($left, ?from, ?to))
};

declare %private function guard:_own-text($parts) {
  string-join($parts[self::text()]!string(.), "")
};

(:~ Of pairs of which some have moved, those that keep their place in a text that has not changed; or else all. :)
declare %private function guard:_steady($pairs, $olds, $news) {
  let $text := guard:_own-text($olds?*)
  let $offsets := function ($parts) {
    array { guard:_starts($parts?*!string-length(string(self::text())), 0) }
  }
  return if ($text eq "" or $text ne guard:_own-text($news?*)) then
    $pairs
  else
    let $before := $offsets($olds)
    let $after := $offsets($news)
    return $pairs[$before(?1) eq $after(?2)]
};

(:~
 : These pairs, less those that have moved past several words of a text whose words keep their order. Words that
 : occur more than once are not counted. Past an element that seldom moves, it is rather the words that went.
 :)
declare %private function guard:_by-same-words($pairs, $olds, $news) {
  if (empty($pairs) or empty($olds?*[self::text()])) then
    $pairs
  else
    let $split := function ($part) {
      array { tokenize(normalize-space(string($part/self::text())), " ")[. ne ""] }
    }
    let $a := $olds?*!$split(.)
    let $b := $news?*!$split(.)
    let $once := function ($words) {
      let $repeated := guard:_set(guard:_repeats($words))
      return $words[not(guard:_has($repeated, .))]
    }
    let $shared := guard:_set(guard:_repeats(($once($a?*), $once($b?*))))
    let $old-words := $a!array { ?*[guard:_has($shared, .)] }
    let $new-words := $b!array { ?*[guard:_has($shared, .)] }
    let $before := array { guard:_starts($old-words!array:size(.), 0) }
    let $after := array { guard:_starts($new-words!array:size(.), 0) }
    return if (deep-equal($old-words?*, $new-words?*)) then
      $pairs[abs($before(?1) - $after(?2)) le 1 or guard:_seldom-moves($olds(?1))]
    else
      $pairs
};

(:~
 : The pairs of elements that "stay", in order, and those that "move". The "old" and "new" keys tell which are known
 : to be the same. Most often a single part differs, and no search is needed.
 :)
declare %private function guard:_matched($olds, $news) {
  let $size := array:size($olds)
  let $differing := subsequence(
    (1 to $size)[$size ne array:size($news) or not(guard:_same-part($olds(.), $news(.)))],
    1,
    2
  )
  return if (
    $size eq array:size($news) and
      empty($differing[2]) and
      (every $k in $differing satisfies guard:_takes-place($olds($k), $news($k)))
  ) then
    map {
      "old": array { (1 to $size)!string(.) },
      "new": array { (1 to $size)!string(.[not(. = $differing)]) },
      "stay": (1 to $size)[exists($olds(.)/self::element())]![., .]
    }
  else
    guard:_matched-by-search($olds, $news)
};

declare %private function guard:_same-part($old, $new) {
  if ($old/self::text() or $new/self::text()) then
    deep-equal($old, $new)
  else
    guard:_same($old, $new)
};

(:~ Whether two parts are the same one, given that all the parts around them are. :)
declare %private function guard:_takes-place($old, $new) {
  if ($old/self::text() or $new/self::text()) then
    exists($old/self::text()) and exists($new/self::text())
  else
    guard:_type($old) eq guard:_type($new) and guard:_id-of($old) eq guard:_id-of($new)
};

(:~ Matches by ID, then by content, then by likeness. :)
declare %private function guard:_matched-by-search($olds, $news) {
  let $keys := guard:_matching-keys($olds, $news)
  let $a := $keys?old
  let $b := $keys?new
  let $end := [array:size($a) + 1, array:size($b) + 1]
  let $kept := guard:_aligned($a, $b, [0, 0], $end)[not(starts-with($a(?1), "'"))]
  let $is := guard:_unmatched($olds, $kept?1)
  let $js := guard:_unmatched($news, $kept?2)
  return if (empty($is) or empty($js)) then
    guard:_match($keys, $kept, guard:_by-same-words($kept, $olds, $news))
  else
    let $equal := guard:_same-keys($is, $is!$a(.), $js, $js!$b(.))!guard:_zipped(?old, ?new)
    let $old-traits := guard:_unmatched($olds, ($kept, $equal)?1)!guard:_traits($olds, .)
    let $new-traits := guard:_unmatched($news, ($kept, $equal)?2)!guard:_traits($news, .)
    let $alike := guard:_best-pairs(
      guard:_candidates($old-traits, $new-traits)[?alike gt 0.79][not(guard:_ids-differ(.))]
    )
    let $all := ($kept, $equal, $alike)
    let $pinned := $all?1[guard:_seldom-moves($olds(.))]
    let $settled := guard:_by-same-words($all, $olds, $news)
    let $ordered := if (empty(($equal, $alike))) then
      $settled
    else
      guard:_in-order($settled, $pinned)
    let $stay := if (count($ordered) eq count($settled)) then
      $ordered
    else
      guard:_in-order(guard:_steady($settled, $olds, $news), $pinned)
    let $without := function ($traits, $taken) {
      let $set := guard:_set($taken!string(.))
      let $rest := $traits[not(guard:_has($set, string(?at)))]
      return guard:_index($rest, $rest!string(?at))
    }
    let $left := map {
      "old": $without($old-traits, $alike?1),
      "new": $without($new-traits, $alike?2),
      "same-text":
        guard:_overlap(
          guard:_words(guard:_own-text($olds?*)),
          guard:_words(guard:_own-text($news?*))
        ) gt
          0.5
    }
    let $weak := guard:_gaps($stay, [0, 0], $end)!guard:_alike-between($left, ?from, ?to)
    return guard:_match(
      $keys,
      ($all, $weak),
      guard:_by-new(($stay, guard:_by-same-words($weak, $olds, $news)))
    )
};

declare %private function guard:_match($keys, $pairs, $stay) {
  let $staying := guard:_set($stay!string(?1))
  return map:merge(
    ($keys, map {"stay": $stay, "move": $pairs[not(guard:_has($staying, string(?1)))]})
  )
};

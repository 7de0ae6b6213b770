(:~ Searches by value that a text index can answer. :)
module namespace guard = "urn:polc:library";

(:~ Whether an index of texts holds every start of these values. :)
declare %private function guard:_are-short($values) as xs:boolean {
  empty(data($values)[string-length(.) eq 0 or string-length(.) gt 48])
};

(:~
 : What the first text node of an element with such a value can be, since comments may split its text. It runs
 : before the context is checked, and so must take any value.
 :)
declare %private function guard:_first-texts($values) as xs:string* {
  for $value in data($values[not(. instance of map(*))]) ! substring(string(.), 1, 48)
  return (1 to string-length($value)) ! substring($value, 1, .)
};

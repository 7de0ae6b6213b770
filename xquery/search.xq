(:~ Searches by value that a text index can answer. :)
module namespace guard = "urn:polc:library";

(:~ Whether an index of texts holds every start of these values. :)
declare %private function guard:_are-short($values) as xs:boolean {
  empty(data($values)[string-length(.) eq 0 or string-length(.) gt 48])
};

(:~ Whether a search that starts at the document nodes misses none of these trees. :)
declare %private function guard:_are-documents($docs) as xs:boolean { $docs instance of document-node()* };

(:~ Values as strings. A search runs before the context is checked, and so must take any value. :)
declare %private function guard:_strings($values) as xs:string* {
  data($values[not(. instance of map(*))]) ! string(.)
};

(:~ What the first text node of an element with such a value can be, since comments may split its text. :)
declare %private function guard:_first-texts($values) as xs:string* {
  for $value in guard:_strings($values) ! substring(., 1, 48)
  return (1 to string-length($value)) ! substring($value, 1, .)
};

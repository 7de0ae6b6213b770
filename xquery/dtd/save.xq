(:~ What a save asks of a DTD. :)
module namespace guard = "urn:polc:library";

declare %private function guard:_id-of($element) {
  string-join(guard:_values(guard:_type($element), $element/@*, "ID"), " ")
};

(:~ The content models that an element of the document can have, each as an "automaton". :)
declare %private function guard:_models-of($parent) {
  guard:_model(guard:_type($parent), 0) ! map { "automaton": . }
};

(:~ What stands for a child in one of them. :)
declare %private function guard:_letter-in($model, $child) {
  guard:_type($child)
};

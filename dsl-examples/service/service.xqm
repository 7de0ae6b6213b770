(:~ A RESTXQ service over ward.pol. Every read and update goes through a guard. start.sh runs it. :)
module namespace service = "urn:example:service";

import module namespace guard = "urn:polc:ward" at "../guards.xqm";

declare namespace polc = "urn:polc:error";

(:~ BaseX has checked the password. Here each user has the name of a role; nothing in a request can name another. :)
declare %private function service:caller() as map(*) {
  map { "role": user:current() }
};

(:~ A patient who is hidden is as absent as one who does not exist. :)
declare %private function service:seen($id as xs:string) as element() {
  guard:patient(doc("ward"), $id, service:caller()) otherwise error(xs:QName("service:absent"))
};

declare %private function service:status($code as xs:integer) as element(rest:response) {
  <rest:response><http:response status="{ $code }"/></rest:response>
};

declare %rest:GET %rest:path("/patients/{$id}") function service:get($id as xs:string) {
  service:seen($id)
};

(:~
 : The body is the view as it was fetched, followed by the edited one. It is taken as text, since BaseX would
 : parse an XML body itself, and read any file that its DOCTYPE or an XInclude names.
 :)
declare %updating %rest:PUT("{$body}") %rest:path("/patients/{$id}") %rest:consumes("text/plain")
function service:put($id as xs:string, $body as xs:string) {
  let $views := try { parse-xml-fragment($body)/* } catch * { () }
  return
    if (count($views) ne 2) then error(xs:QName("service:malformed"))
    else for $patient in service:seen($id) return (
      guard:put(doc("ward"), $patient/@id, $views[2], $views[1], service:caller()),
      update:output(service:status(204))
    )
};

declare %updating %rest:POST %rest:path("/patients/{$id}/treatments")
  %rest:query-param("route", "{$route}", "") %rest:query-param("drug", "{$drug}", "")
function service:treat($id as xs:string, $route as xs:string, $drug as xs:string) {
  for $patient in service:seen($id) return (
    guard:treat(doc("ward"), $patient/@id, $route, $drug, service:caller()),
    update:output(service:status(204))
  )
};

(:~ A guard's message names nothing hidden, so it can be passed on. :)
declare %rest:error("polc:*") %rest:error-param("code", "{$code}") %rest:error-param("description", "{$text}")
  %output:method("text")
function service:refusal($code as xs:QName, $text as xs:string) {
  let $name := local-name-from-QName($code)
  return (
    service:status(if ($name = ("denied", "context")) then 403 else if ($name = ("stale", "conflict")) then 409 else 422),
    $name || ": " || $text || "&#10;"
  )
};

(:~ The engine's own messages can quote any data, so none is passed on. :)
declare %rest:error("*") %rest:error-param("code", "{$code}") function service:failure($code as xs:QName) {
  service:status(if ($code = xs:QName("service:absent")) then 404 else if ($code = xs:QName("service:malformed")) then 400 else 500)
};

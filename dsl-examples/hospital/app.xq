(:~
 : A ward's front desk. Run it from the project's folder:
 :
 : basex -b role=intern -b ward=cardiology dsl-examples/hospital/app.xq
 :
 : A server would take the role and the ward from the session, never from the request.
 :)
import module namespace guard = "urn:example:hospital" at "../../generated/hospital/hospital.xqm";

declare variable $role external;

declare variable $ward external;

let $context := map {"role": $role, "ward": $ward}
(: The updates run on a copy here. On a database, call them on the stored document. :)
let $records := copy $doc := doc("hospital.xml") modify (
  guard:add-result($doc, "chemotherapy", "stable", $context),
  guard:add-result($doc, "biopsy", "repeat in a year", $context),
  guard:add-result($doc, "bypass", "discharged", $context)
) return $doc
for $name in guard:patient-names($records, $context)
return concat($name, ": ", string-join(guard:find-patient($records, $name, $context)//result, ", "))

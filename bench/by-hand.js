/**
 * Each request as the best XQuery that we could write by hand. It gives the same answer as the guard, and
 * trusts the document to be valid and the caller to be right. `$doc` is the stored documents.
 */

const HOSPITAL_VIEW = `
declare function local:topmost($patients) {
  for $p in $patients return if ($p/categ = 'A') then $p else local:topmost($p/parent/patient)
};
declare function local:view($e) {
  element { node-name($e) } {
    for $c in $e/node()
    return if ($c/self::text()) then $c[normalize-space() or not($e/*)]
    else if ($c/self::clinical or $c/self::dept[not(dname = 'cardiology')]) then ()
    else if ($c/self::patient[not(categ = 'A')]) then local:topmost($c/parent/patient) ! local:view(.)
    else local:view($c)
  }
};`;

const journalView = (hidden) => `
declare function local:view($e) {
  element { node-name($e) } {
    $e/@*,
    for $c in $e/node()
    return if ($c/self::text()) then $c[not($e/self::journal)] else if (${hidden}) then () else local:view($c)
  }
};`;

const patient = (name) =>
  `$doc/descendant::patient[pname/text() = '${name}'][categ = 'A'][not(ancestor::clinical)][ancestor::dept/dname = 'cardiology']`;

export const BY_HAND = {
  names: [
    HOSPITAL_VIEW,
    `local:topmost($doc/hospital/dept[dname = 'cardiology']/patients/patient) ! pname ! element pname { text() }`,
  ],
  paragraphs: [
    journalView('$c/self::self-citation'),
    `$doc/journal/submission[review/@reviewer = 'reviewer-1']/article ! (front/abstract/p, body/descendant::p) ! local:view(.)`,
  ],
  view: [journalView('$c/self::self-citation'), 'local:view($doc/*)'],
  find: (name) => [HOSPITAL_VIEW, `${patient(name)} ! local:view(.)`],
  treat: (name) => [
    '',
    `insert node <treatment><descp>added</descp></treatment> into ${patient(name)}/medicalFolder`,
  ],
  note: [
    '',
    `insert node <p>added</p> after $doc/article[@article-type = 'research-article']/body/sec[1]/p[1]`,
  ],
};

/**
 * What is timed on BaseX. Each selection is written as (a) the paper's formulas, literally; (b) the best
 * XQuery that we could write by hand, trusting the DTD; (c) no guard at all; and (d) a query on the view,
 * built first. `$doc` is the stored document.
 */
import { hospital, journal } from './data.js';

const HOSPITAL = `
declare function local:accessible($n) {
  $n[ancestor-or-self::*[self::dept/parent::hospital or self::clinical/parent::dept or self::patient/parent::patients or self::patient/parent::parent or self::hospital][1]
      [self::dept[dname/text() = 'cardiology']/parent::hospital or self::patient[categ/text() = 'A']/parent::patients or self::patient[categ/text() = 'A']/parent::parent or self::hospital]]
    [not(ancestor::dept[not(dname/text() = 'cardiology')]/parent::hospital) and not(ancestor::clinical/parent::dept)]
};
declare function local:deletable($n) {
  $n[parent::*[ancestor-or-self::*[self::medicalFolder or self::analysis or self::diagnosis][1][self::medicalFolder or self::diagnosis]]]
};
declare function local:results($e, $granted) {
  for $c in $e/*
  return if ($c/self::result) then $c[$granted]
  else if ($c/self::descp) then ()
  else local:results($c, if ($c/self::treatment) then $granted else exists($c/self::diagnosis))
};
declare function local:topmost($patients) {
  for $p in $patients return if ($p/categ = 'A') then $p else local:topmost($p/parent/patient)
};
declare function local:view($e) {
  element { node-name($e) } { attribute pre { db:node-pre($e) }, local:content($e) }
};
declare function local:content($e) {
  for $c in $e/node()
  return if ($c/self::text()) then $c
  else if ($c/self::clinical or $c/self::dept[not(dname = 'cardiology')]) then ()
  else if ($c/self::patient[not(categ = 'A')]) then local:topmost($c/parent/patient) ! local:view(.)
  else local:view($c)
};`;

const JOURNAL = `
declare function local:accessible($n, $user) {
  $n[ancestor-or-self::*[self::submission/parent::journal or self::review/parent::submission or self::contrib-group or self::ack or self::self-citation or self::journal][1]
      [self::submission[review/@reviewer = $user]/parent::journal or self::review[@reviewer = $user]/parent::submission or self::journal]]
    [not(ancestor::submission[not(review/@reviewer = $user)]/parent::journal) and not(ancestor::review[not(@reviewer = $user)]/parent::submission)
      and not(ancestor::contrib-group) and not(ancestor::ack) and not(ancestor::self-citation)]
};
declare function local:view($e, $user) {
  element { node-name($e) } {
    $e/@*, attribute pre { db:node-pre($e) },
    for $c in $e/node()
    return if ($c/self::text()) then $c
    else if ($c/(self::contrib-group | self::ack | self::self-citation) or $c/self::submission[not(review/@reviewer = $user)] or $c/self::review[not(@reviewer = $user)]) then ()
    else local:view($c, $user)
  }
};`;

const WARD = `$doc/hospital/dept[dname = 'cardiology']/patients`;
const MINE = `$doc/journal/submission[review/@reviewer = $user]`;

export const WORKLOADS = [
  {
    name: 'hospital',
    make: hospital,
    prolog: HOSPITAL,
    context: {},
    n: 'patient-62',
    view: 'local:view($doc/*)',
    selections: [
      {
        operation: 'clear',
        a: '$doc/descendant::result[local:accessible(.)][local:deletable(.)]',
        b: `${WARD}/descendant::patient[categ = 'A']/medicalFolder/local:results(., true())`,
        c: '$doc/descendant::result',
        d: '$view/descendant::result[local:deletable(.)]',
      },
      {
        operation: 'names',
        a: '$doc/descendant::pname[local:accessible(.)][ancestor::*[local:accessible(.)][1]/self::patient[ancestor::*[local:accessible(.)][1]/self::patients]]',
        b: `local:topmost(${WARD}/patient) ! pname`,
        c: '$doc/descendant::patients/patient/pname',
        d: '$view/descendant::patients/patient/pname',
      },
      {
        operation: 'find',
        a: '$doc/descendant::patient[local:accessible(.)][descendant::pname[local:accessible(.)][text() = $n]/ancestor::*[local:accessible(.)][1] is .]',
        b: `$doc/descendant::patient[pname = $n][categ = 'A'][not(ancestor::clinical)][ancestor::dept/dname = 'cardiology']`,
        c: '$doc/descendant::patient[pname = $n]',
        d: '$view/descendant::patient[pname = $n]',
      },
    ],
    update: {
      node: `$doc/hospital/dept[1]/patients/patient[categ = 'A'][1]/medicalFolder`,
      source: '<treatment><descp>rest</descp></treatment>',
    },
  },
  {
    name: 'journal',
    make: journal,
    prolog: JOURNAL,
    context: { role: 'reviewer', user: 'reviewer-1' },
    n: 's8',
    view: 'local:view($doc/*, $user)',
    selections: [
      {
        operation: 'clear',
        a: `$doc/descendant::comment[local:accessible(., $user)][parent::*[ancestor-or-self::review[1][../@stage = 'in-review'] and not(ancestor::review[not(../@stage = 'in-review')])]]`,
        b: `$doc/journal/submission[@stage = 'in-review']/review[@reviewer = $user]/comment`,
        c: '$doc/descendant::comment',
        d: `$view/descendant::comment[../../@stage = 'in-review']`,
      },
      {
        operation: 'paragraphs',
        a: '$doc/descendant::p[local:accessible(., $user)]',
        b: `${MINE}/article ! (front/abstract/p, body/descendant::p)`,
        c: '$doc/descendant::p',
        d: '$view/descendant::p',
      },
      {
        operation: 'titles',
        a: '$doc/descendant::title[local:accessible(., $user)][ancestor::*[local:accessible(., $user)][1]/self::sec]',
        b: `${MINE}/article/body/descendant::title`,
        c: '$doc/descendant::sec/title',
        d: '$view/descendant::sec/title',
      },
      {
        operation: 'find',
        a: '$doc/descendant::submission[local:accessible(., $user)][@id = $n]',
        b: '$doc/descendant::submission[@id = $n][review/@reviewer = $user]',
        c: '$doc/descendant::submission[@id = $n]',
        d: '$view/descendant::submission[@id = $n]',
      },
    ],
    update: {
      node: `$doc/journal/submission[8]/review[@reviewer = $user]`,
      source: '<comment>Why?</comment>',
    },
  },
];

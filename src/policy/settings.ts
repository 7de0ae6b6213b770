/** The statements that stand at most once in a policy. */
import path from 'node:path';
import type { Report } from '../base/diagnostic.js';
import { placeOf, type Span } from '../base/source.js';
import { didYouMean, listOf } from '../base/suggest.js';
import { XML_NAMESPACE, XMLNS_NAMESPACE } from '../base/xml.js';
import type { Bindings } from '../schema/names.js';
import { type PolicySyntax, statementsOf, type Word } from '../syntax/ast.js';
import { fileNamedBy, identityOfFile } from './imports.js';
import type { Policy } from './model.js';

const OPTIONS = new Map([
  ['on-deny', ['skip', 'error']],
  ['subtrees', ['open', 'protected']],
]);

export interface Settings extends Pick<Policy, 'moduleUri' | 'onDeny' | 'subtrees' | 'parameters'> {
  schema?: { file: Word; roots: Word[] };
  bindings: Bindings;
}

/**
 * Keeps the first of each that `describe` calls the same, and reports the others.
 * @param valueOf where this is equal, another file may repeat the declaration, so that each file can stand alone
 */
export function withoutRepeats<T extends { span: Span }>(
  items: T[],
  describe: (item: T) => string,
  report: Report,
  valueOf?: (item: T) => string,
): T[] {
  const first = new Map<string, T>();
  for (const item of items) {
    const what = describe(item);
    const earlier = first.get(what);
    if (!earlier) first.set(what, item);
    else if (!valueOf || earlier.span.source === item.span.source || valueOf(earlier) !== valueOf(item))
      report.add(
        'duplicate-declaration',
        item.span,
        `${what} is already declared, at ${placeOf(earlier.span)}.`,
        'Keep one.',
      );
  }
  return [...first.values()];
}

export function policyName(file: string): string {
  return path.basename(file, path.extname(file));
}

/** XQuery collapses the white space in a URI, which would turn it into another. */
const collapse = (uri: string): string => uri.replace(/\s+/g, ' ').trim();

function checkUri({ text, span }: Word, allowed: boolean, report: Report): void {
  if (collapse(text) !== text) {
    report.add('bad-uri', span, 'This URI has a line break, a tab or stray spaces.', 'Remove them.');
  } else if (!allowed) {
    report.add(
      'bad-uri',
      span,
      'This namespace is empty or reserved.',
      'Use one of your own, such as "urn:example:name".',
    );
  }
}

function readOptions(syntax: PolicySyntax, report: Report): Map<string, string> {
  const options = withoutRepeats(
    statementsOf(syntax, 'option'),
    ({ name }) => `The option ${name.text}`,
    report,
    ({ value }) => value.text,
  );
  for (const { name, value } of options) {
    const values = OPTIONS.get(name.text);
    const [word, what, known] = values
      ? [value, `value of ${name.text}`, values]
      : [name, 'option', [...OPTIONS.keys()]];
    if (!known.includes(word.text)) {
      report.add(
        'bad-option',
        word.span,
        `${word.text} is no ${what}.`,
        didYouMean(word.text, known) ?? `Write ${listOf(known)}.`,
      );
    }
  }
  return new Map(options.map(({ name, value }) => [name.text, value.text]));
}

export function readSettings(syntax: PolicySyntax, file: string, report: Report): Settings {
  const [schema] = withoutRepeats(
    statementsOf(syntax, 'schema'),
    () => 'The schema',
    report,
    ({ file, roots }) =>
      [
        /^\w\w+:|\/\/DTD /.test(file.text) ? file.text : identityOfFile(fileNamedBy(file)),
        ...roots.map(({ text }) => text).sort(),
      ].join(' '),
  );
  const [module] = withoutRepeats(statementsOf(syntax, 'module'), () => 'The module', report);
  const reserved =
    /^$|^http:\/\/www\.w3\.org\/(2005\/xpath-functions|2001\/XMLSchema|XML\/1998|2000\/xmlns|2012\/xquery)/;
  if (module) checkUri(module.uri, !reserved.test(module.uri.text), report);

  const namespaces = withoutRepeats(
    statementsOf(syntax, 'namespace'),
    ({ prefix }) => (prefix ? `The prefix ${prefix}` : 'The default namespace'),
    report,
    ({ uri }) => uri.text,
  );
  for (const { prefix, uri } of namespaces) {
    const fits = (prefix === 'xml') === (uri.text === XML_NAMESPACE) && (uri.text !== '' || prefix === '');
    checkUri(uri, fits && prefix !== 'xmlns' && uri.text !== XMLNS_NAMESPACE, report);
  }

  const parameters = withoutRepeats(
    statementsOf(syntax, 'param'),
    ({ name }) => `$${name.text}`,
    report,
    ({ name }) => name.text,
  );
  for (const { name } of parameters.filter((each) => each.name.text === 'role')) {
    report.add(
      'reserved-name',
      name.span,
      'The context holds the role under this name.',
      'Rename the parameter.',
    );
  }
  const options = readOptions(syntax, report);
  return {
    schema,
    moduleUri: module?.uri.text ?? collapse(`urn:polc:${policyName(file)}`),
    bindings: new Map(namespaces.map(({ prefix, uri }) => [prefix, uri.text])),
    parameters: parameters.map(({ name }) => name.text),
    onDeny: options.get('on-deny') === 'error' ? 'error' : 'skip',
    subtrees: options.get('subtrees') === 'protected' ? 'protected' : 'open',
  };
}

/**
 * Runs libxml2 and serves it every external file that it asks for. libxml2 tells a provider only a URL,
 * but catalogs need the public identifier and errors need the place of the declaration. So each system
 * identifier in a served text is swapped for a ticket, under which the declaration is kept.
 */
import { ParseOption, XmlDocument, XmlParseError } from 'libxml2-wasm';
import type { ErrorDetail } from 'libxml2-wasm';
import type { Code } from '../../base/codes.js';
import { fail, type Where } from '../../base/diagnostic.js';
import { decode, XML_DECLARATION } from '../../base/encoding.js';
import { displayPath, readBytes } from '../../base/files.js';
import { megabytes } from '../../base/limits.js';
import { Source } from '../../base/source.js';
import { normalizeLineEnds } from '../../base/xml.js';
import type { ExternalId } from '../catalog.js';
import { asUtf8, serving } from '../libxml2-input.js';
import { mappingHint, type Resolved, type Resolver } from '../resolver.js';

export interface Reference extends ExternalId {
  /** The file that holds the declaration. */
  base: string;
  /** The entity's name, with `%` for a parameter entity. */
  name?: string;
  where: Where;
}

export interface LoaderRules {
  /** The code for malformed input, and what to call the files in messages. */
  code: Code;
  what: string;
  limit: number;
  /** Whether comments may be emptied. They are most of a large DTD. */
  skipsComments?: boolean;
  /** Throws if the file may not be read. */
  admit?(found: Resolved, reference: Reference): void;
}

const LITERAL = `"[^"]*"|'[^']*'`;
/** Comments and other declarations are matched too, so that nothing inside them is taken for a declaration. */
const DECLARATION = new RegExp(
  `<!--[^]*?(?:-->|$)|<!\\[CDATA\\[[^]*?(?:\\]\\]>|$)|<\\?[^]*?(?:\\?>|$)|` +
    `<!ENTITY\\s+(%\\s+)?(\\S+)\\s+(?:${LITERAL}|(?:SYSTEM|PUBLIC\\s+(${LITERAL}|%[^;\\s]+;))\\s+(${LITERAL}))`,
  'g',
);
/** A comment with nothing in it that libxml2 would refuse, and nothing that could be markup after all. */
const IDLE_COMMENT = /^<!--(?![^]*?(?:--(?!>$)|<!|\]\]>|[^\t\n\r -\uFFFD]))[^]*-->$/;

/** Markup as it is, or an idle comment as its line breaks and its last line, so that places stay as they are. */
function withoutComment(markup: string): string {
  const lastLine = markup.lastIndexOf('\n');
  if (lastLine < 0 || !IDLE_COMMENT.test(markup)) return markup;
  return `<!--${'\n'.repeat(markup.slice(0, lastLine + 1).split(/\r\n?|\n/).length - 1)}${markup.slice(lastLine + 1)}`;
}

const TICKET = 'polc://ticket/';
const GIVEN = 'polc://given/';

/**
 * libxml2 lets entities expand to five times the input that it has read, which DITA's DTDs exceed, and
 * offers no setting for it. So each internal subset starts with this entity. It is empty at first, and
 * on a second try holds blanks that buy about 16 MB of expansion.
 */
export const HEADROOM = '<!ENTITY % polc.headroom SYSTEM "polc://headroom/">%polc.headroom;';
const HEADROOM_BYTES = 4 << 20;

/** Warnings that mean libxml2 left something out. */
const OMISSION = /not (found|defined)|failed to load|resolve/i;

export class EntityLoader {
  /** Each file that was read, by the URL that libxml2 knows it under. */
  readonly files = new Map<string, string>();
  private readonly tickets: Reference[] = [];
  private given?: Buffer;
  private bytes = 0;
  private headroom = 0;
  /** An exception can't pass through libxml2, so the first is kept until it returns. */
  private failure?: Error;

  constructor(
    private readonly resolver: Resolver,
    private readonly rules: LoaderRules,
  ) {}

  /** The system identifier to write for a reference. */
  ticket(reference: Reference): string {
    return `${TICKET}${this.tickets.push(reference) - 1}/`;
  }

  /** The same for declarations that are in no file, and name none. */
  ticketFor(declarations: string): string {
    this.given = Buffer.from(declarations);
    return GIVEN;
  }

  /** Swaps the system identifiers of a file's entity declarations for tickets. Lines keep their numbers. */
  prepare(text: string, file: string): string {
    const source = new Source(displayPath(file), text);
    const unquoted = (literal: string): string => normalizeLineEnds(literal.slice(1, -1));
    const prepared = (
      whole: string,
      percent?: string,
      name?: string,
      publicId?: string,
      systemId?: string,
      at = 0,
    ): string => {
      if (systemId === undefined)
        return this.rules.skipsComments && name === undefined ? withoutComment(whole) : whole;
      const end = at + whole.length;
      const ticket = this.ticket({
        systemId: unquoted(systemId),
        publicId: publicId && unquoted(publicId),
        name: `${percent ? '%' : ''}${name}`,
        base: file,
        where: source.span(end - systemId.length, end),
      });
      return `${whole.slice(0, -systemId.length)}"${ticket}"`;
    };
    // XML has line ends normalised before parsing, and libxml2 leaves them as they are in an entity's value.
    return normalizeLineEnds(text.replace(DECLARATION, prepared));
  }

  serve(url: string): Buffer | undefined {
    if (url === 'polc://headroom/') return Buffer.alloc(this.headroom, ' ');
    if (url === GIVEN) return this.given;
    try {
      return this.failure ? undefined : this.load(url);
    } catch (error) {
      this.failure = error as Error;
      return undefined;
    }
  }

  private load(url: string): Buffer {
    const reference = this.referenceOf(url);
    const { systemId, where } = reference;
    const found =
      this.resolver.resolve(reference, reference.base) ??
      fail('unresolved-url', where, `No catalog maps ${systemId} to a file.`, mappingHint(reference));
    this.rules.admit?.(found, reference);
    const { what, limit } = this.rules;
    const bytes = readBytes(found.file, what, limit, where, 'Correct the path, or map it with --catalog.');
    this.bytes += bytes.length;
    if (this.bytes > limit) fail('limit', where, `With its entities, ${what} is over ${megabytes(limit)}.`);
    this.files.set(url, found.file);
    const { text } = decode(bytes, displayPath(found.file), XML_DECLARATION);
    return Buffer.from(this.prepare(asUtf8(text), found.file));
  }

  /** An identifier that was pieced together from parameter entities has no ticket, but lies under its base's. */
  private referenceOf(url: string): Reference {
    const [, number, rest] = /^polc:\/\/ticket\/(\d+)\/(.*)$/.exec(url) ?? [];
    const ticketed = rest === '' ? this.tickets[Number(number)] : undefined;
    const base = this.files.get(`${TICKET}${number}/`) ?? [...this.files.values()].at(-1) ?? '.';
    return ticketed ?? { systemId: rest ?? url, base, where: { file: displayPath(base) } };
  }

  /**
   * Parses a document, and returns it serialised with its entities expanded.
   * @param mend may offer another text to try after problems
   */
  expand(
    text: string,
    whereOf: (detail: ErrorDetail) => Where,
    mend?: (problems: ErrorDetail[]) => string | undefined,
  ): string {
    this.bytes = 0;
    let document: XmlDocument | undefined;
    let problems: ErrorDetail[];
    try {
      const option = ParseOption.XML_PARSE_DTDLOAD | ParseOption.XML_PARSE_NOENT | ParseOption.XML_PARSE_HUGE;
      document = serving(
        (url) => this.serve(url),
        () => XmlDocument.fromBuffer(Buffer.from(text), { url: 'polc://main/', option }),
      );
      problems = document.warnings.filter(({ message }) => OMISSION.test(message));
      if (!this.failure && problems.length === 0) return this.serialize(document);
    } catch (error) {
      if (!(error instanceof XmlParseError)) throw error;
      problems = error.details.filter(({ level }) => level > 1);
    } finally {
      document?.dispose();
    }
    if (this.failure) throw this.failure;
    if (this.headroom === 0 && problems[0]?.message.includes('amplification')) {
      this.headroom = HEADROOM_BYTES;
      return this.expand(text, whereOf, mend);
    }
    const mended = mend?.(problems);
    return mended === undefined ? this.reject(problems[0], whereOf) : this.expand(mended, whereOf, mend);
  }

  private serialize(document: XmlDocument): string {
    const chunks: Buffer[] = [];
    const write = (chunk: Uint8Array): number => (chunks.push(Buffer.from(chunk)), chunk.length);
    document.save({ write, close: () => true }, { format: false, noDeclaration: true, encoding: 'utf-8' });
    return Buffer.concat(chunks).toString();
  }

  private reject(problem: ErrorDetail | undefined, whereOf: (detail: ErrorDetail) => Where): never {
    const file = this.files.get(problem?.file ?? '');
    const where =
      problem &&
      (file ? { file: displayPath(file), line: problem.line, column: problem.col } : whereOf(problem));
    const message = problem?.message.trim().split('\n')[0] ?? 'It could not be parsed';
    if (/amplification|entity.* loop|nesting|depth|too deep|out of memory/i.test(message)) {
      const cause = /depth in document|too deep/i.test(message)
        ? 'The markup nests too deeply.'
        : 'Entities expand too far, or refer to themselves.';
      fail('limit', where, cause, 'docs/limits.md gives the limits.');
    }
    return fail(
      this.rules.code,
      where,
      `${message.replace(/\.$/, '')}.`,
      `Mend ${this.rules.what} at this place.`,
    );
  }
}

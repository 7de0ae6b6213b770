/** Reads the files of an XML Schema or a RELAX NG schema. Nothing is ever fetched. */
import fs from 'node:fs';
import { fail, type Where } from '../base/diagnostic.js';
import { decode, XML_DECLARATION } from '../base/encoding.js';
import { displayPath, readBytes } from '../base/files.js';
import { LIMITS, megabytes } from '../base/limits.js';
import { mappingHint, type Resolver } from './resolver.js';

export class SchemaFiles {
  private readonly texts = new Map<string, string>();
  private bytes = 0;

  constructor(private readonly resolver: Resolver) {}

  get all(): string[] {
    return [...this.texts.keys()];
  }

  /** The file that a reference leads to, if there is one. */
  existing(systemId: string, base: string, isTyped = false): string | undefined {
    const file = this.resolver.resolve({ systemId, isTyped }, base)?.file;
    return file !== undefined && fs.existsSync(file) ? fs.realpathSync(file) : undefined;
  }

  /** The file that a reference names. Where that is missing, reading it says so. */
  find(systemId: string, base: string, where: Where, isTyped = false): string {
    return (
      this.existing(systemId, base, isTyped) ??
      this.resolver.resolve({ systemId, isTyped }, base)?.file ??
      fail('unresolved-url', where, `No catalog maps ${systemId} to a file.`, mappingHint({ systemId }))
    );
  }

  /** Each time that a file is read counts towards the limit, so that including it again and again ends. */
  read(file: string, where: Where): string {
    const limit = LIMITS.schemaBytes;
    const hint = 'Correct the path, or map it with --catalog.';
    const text =
      this.texts.get(file) ??
      decode(readBytes(file, 'the schema', limit, where, hint), displayPath(file), XML_DECLARATION).text;
    this.texts.set(file, text);
    if ((this.bytes += Math.max(text.length, 1000)) > limit)
      fail('limit', where, `With all that it includes, the schema is over ${megabytes(limit)}.`);
    return text;
  }
}

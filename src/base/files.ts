import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { present } from './collections.js';
import { fail, type Where } from './diagnostic.js';
import { megabytes } from './limits.js';

export function reasonOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

const parts = new Map<string, { file: string; bytes: Buffer }>();

/**
 * Gives a part of a file a path of its own, in the same folder, under which `readBytes` finds it. Messages
 * name the whole file.
 */
export function keepPart(file: string, label: string, bytes: Buffer): string {
  const name = `${path.resolve(file)}#${label}`;
  parts.set(name, { file, bytes });
  return name;
}

/** A path as a user would write it: relative where the file lies under the working directory. */
export function displayPath(name: string): string {
  const file = parts.get(name)?.file ?? name;
  return isInside(process.cwd(), path.resolve(file)) ? path.relative('.', file) : file;
}

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative);
}

/** Reads up to the limit and no further, which also holds for a pipe or a device that has no size. */
function readAtMost(file: string, limit: number): Buffer | undefined {
  const descriptor = fs.openSync(file, 'r');
  try {
    const chunks: Buffer[] = [];
    const { size } = fs.fstatSync(descriptor);
    for (let total = 0; total <= limit;) {
      // What the size promises is read at once. One more byte shows whether that was all.
      const chunk = Buffer.allocUnsafe(
        size > 0 && total <= size ? Math.min(size, limit) - total + 1 : 1 << 16,
      );
      const count = fs.readSync(descriptor, chunk);
      if (count === 0) return chunks.length === 1 ? present(chunks[0]) : Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, count));
      total += count;
    }
    return undefined;
  } finally {
    fs.closeSync(descriptor);
  }
}

let observer: ((file: string) => void) | undefined;

/** Tells a listener of every file that polc tries to read from now on, found or not. */
export function observeReads(listener: (file: string) => void): void {
  observer = listener;
}

/** @param what the kind of file, for messages, such as "the policy" */
export function readBytes(file: string, what: string, limit: number, where?: Where, hint?: string): Buffer {
  observer?.(file);
  let bytes;
  try {
    bytes = parts.get(file)?.bytes ?? readAtMost(file, limit);
  } catch (error) {
    fail('unreadable-file', where, `Can't read ${what} ${displayPath(file)}: ${reasonOf(error)}.`, hint);
  }
  return (
    bytes ??
    fail('limit', where, `${displayPath(file)} is over the limit of ${megabytes(limit)} for ${what}.`)
  );
}

/** Names for descriptors that are open already, perhaps to add to a file. */
const DESCRIPTOR = /^\/(dev\/std(out|err)|(dev|proc\/self)\/fd\/\d+)$/;

/**
 * Writes beside the file and renames, so that a failure or a kill leaves the old content whole.
 * @returns the number of other hard links, which keep the old content
 */
export function writeAtomically(file: string, content: string | Uint8Array): number {
  let temporary: string | undefined;
  let hint: string | undefined = 'Nothing was changed.';
  try {
    const old = fs.statSync(file, { throwIfNoEntry: false });
    // Renaming over a device or a pipe would replace it.
    if (old && (!old.isFile() || DESCRIPTOR.test(file))) {
      hint = undefined;
      fs.appendFileSync(file, content);
      return 0;
    }
    if (old) fs.accessSync(file, fs.constants.W_OK);
    const target = old ? fs.realpathSync(file) : file;
    temporary = path.join(path.dirname(target), `.polc-${randomBytes(6).toString('hex')}.tmp`);
    const descriptor = fs.openSync(temporary, 'wx', old ? 0o600 : 0o666);
    try {
      fs.writeFileSync(descriptor, content);
      if (old) keepOwnerAndMode(descriptor, old);
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    fs.renameSync(temporary, target);
    return old ? old.nlink - 1 : 0;
  } catch (error) {
    if (temporary !== undefined && fs.existsSync(temporary)) fs.rmSync(temporary);
    fail('unwritable-file', undefined, `Can't write ${file}: ${reasonOf(error)}.`, hint);
  }
}

function keepOwnerAndMode(descriptor: number, old: fs.Stats): void {
  // Only root may give a file away; others can still keep its group if they belong to it.
  for (const owner of [old.uid, -1]) {
    try {
      fs.fchownSync(descriptor, owner, old.gid);
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EPERM') throw error;
    }
  }
  fs.fchmodSync(descriptor, old.mode & 0o7777);
}

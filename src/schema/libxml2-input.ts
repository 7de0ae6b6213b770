/** Every file that libxml2 asks for comes through here, so that it opens none by itself. */
import { xmlRegisterInputProvider } from 'libxml2-wasm';

type Server = (url: string) => Buffer | undefined;

let active: Server | undefined;
let registered = false;
const open = new Map<number, Buffer>();
let handles = 0;

/** Runs some work of libxml2's. A file that the server does not give is empty. */
export function serving<T>(server: Server, work: () => T): T {
  registered ||= xmlRegisterInputProvider({
    match: () => active !== undefined,
    open(url) {
      open.set(++handles, active?.(url) ?? Buffer.alloc(0));
      return handles;
    },
    read(handle, into) {
      const rest = open.get(handle) ?? Buffer.alloc(0);
      const count = rest.copy(into);
      open.set(handle, rest.subarray(count));
      return count;
    },
    close: (handle) => open.delete(handle),
  });
  active = server;
  try {
    return work();
  } finally {
    active = undefined;
  }
}

/** Makes a decoded text's declaration say what libxml2 is given. */
export function asUtf8(text: string): string {
  return text.replace(/^(<\?xml\s[^>]*?encoding\s*=\s*)("[^"]*"|'[^']*')/, '$1"UTF-8"');
}

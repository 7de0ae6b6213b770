/** A bar on the last line of a terminal. Anywhere else it shows nothing. */
import type { Io } from './command.js';

const WIDTH = 30;
const ERASE = '\r\x1B[K';

export interface Progress {
  /** For all that is written meanwhile, so that the bar stays under it. */
  io: Io;
  show(done: number, total: number): void;
  end(): void;
}

export function progressOf(io: Io): Progress {
  let bar = '';
  const draw = (next: string): void => {
    if (io.isTerminal) io.err(`${ERASE}${(bar = next)}`);
  };
  const above =
    <T>(write: (data: T) => void) =>
    (data: T): void => {
      if (bar) io.err(ERASE);
      write(data);
      if (bar) io.err(bar);
    };
  return {
    io: { ...io, out: above((data) => io.out(data)), err: above((text) => io.err(text)) },
    show: (done, total) =>
      draw(`[${'#'.repeat(Math.floor((WIDTH * done) / total)).padEnd(WIDTH, '-')}] ${done}/${total}`),
    end: () => draw(''),
  };
}

/** Shows how far some work is, which writes nothing meanwhile. */
export async function withProgress<T>(io: Io, work: (show: Progress['show']) => Promise<T>): Promise<T> {
  const progress = progressOf(io);
  let shown = -1;
  try {
    return await work((done, total) => {
      const percent = Math.floor((100 * done) / total);
      if (percent > shown) progress.show(done, total);
      shown = percent;
    });
  } finally {
    progress.end();
  }
}

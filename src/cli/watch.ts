import fs from 'node:fs';

const INTERVAL_MS = 150;

function stamp(file: string): string {
  const stats = fs.existsSync(file) ? fs.statSync(file, { throwIfNoEntry: false }) : undefined;
  return `${stats?.ino} ${stats?.mtimeMs} ${stats?.size}`;
}

/**
 * Builds now, and again whenever a file that a build has named changes. It polls: editors that save by
 * renaming, network drives and files that do not exist yet all defeat the system's notifications.
 */
export async function watch(build: (dependsOn: (file: string) => void) => Promise<unknown>): Promise<never> {
  const stamps = new Map<string, string>();
  for (;;) {
    for (const file of stamps.keys()) stamps.set(file, stamp(file));
    await build((file) => stamps.set(file, stamps.get(file) ?? stamp(file)));
    do await new Promise((resolve) => setTimeout(resolve, INTERVAL_MS));
    while ([...stamps].every(([file, seen]) => stamp(file) === seen));
  }
}

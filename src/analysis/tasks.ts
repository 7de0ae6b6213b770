export type OnProgress = (done: number, total: number) => void;

export async function runInTurn(
  tasks: (() => void | Promise<void>)[],
  onProgress?: OnProgress,
): Promise<void> {
  for (const [done, task] of tasks.entries()) {
    onProgress?.(done, tasks.length);
    await task();
  }
}

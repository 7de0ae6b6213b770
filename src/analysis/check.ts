/** All that `check` says of one policy file. */
import { type Diagnostic, PolcError, Report } from '../base/diagnostic.js';
import { type LoadOptions, loadPolicy } from '../policy/load.js';
import type { OnProgress } from './tasks.js';
import { analyse } from './warnings/all.js';
import type { Undecided } from './warnings/findings.js';

export interface Checked {
  /** Its errors, or if it has none its warnings. */
  diagnostics: Diagnostic[];
  undecided: Undecided[];
}

export async function checkPolicy(
  file: string,
  options: LoadOptions,
  onProgress?: OnProgress,
): Promise<Checked> {
  const report = new Report();
  try {
    const { policy, warnings } = loadPolicy(file, options);
    const analysis = await analyse(policy, onProgress);
    report.include([...warnings, ...analysis.warnings]);
    return { diagnostics: report.diagnostics, undecided: analysis.undecided };
  } catch (error) {
    if (!(error instanceof PolcError)) throw error;
    report.include(error.diagnostics);
    return { diagnostics: report.diagnostics, undecided: [] };
  }
}

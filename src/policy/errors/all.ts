import type { Report } from '../../base/diagnostic.js';
import type { Policy } from '../model.js';
import { conditionsHaveNoPosition } from './conditions-have-no-position.js';
import { parametersAreDeclared } from './parameters-are-declared.js';
import { pathsCanMatch } from './paths-can-match.js';
import { rulesCanApply } from './rules-can-apply.js';
import { silencersNameWarnings } from '../silence.js';
import { sourcesAreValid } from './sources-are-valid.js';
import { stepsCanMatch } from './steps-can-match.js';
import { subjectsExist } from './subjects-exist.js';
import { targetsCanChange } from './targets-can-change.js';

/** The checks that every command runs. They need no document and no engine. */
export const ERROR_CHECKS: ((policy: Policy, report: Report) => void)[] = [
  rulesCanApply,
  stepsCanMatch,
  conditionsHaveNoPosition,
  subjectsExist,
  parametersAreDeclared,
  pathsCanMatch,
  targetsCanChange,
  sourcesAreValid,
  silencersNameWarnings,
];

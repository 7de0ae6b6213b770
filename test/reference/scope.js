/**
 * Whether the reference interpreter can say what each case of a suite must do. It has no `save`: it only judges
 * what one did. Nor has a save a rewritten target, since what it changes is known only once it runs.
 */
export const hasNoSave = ({ cases }) => !cases.some(({ operation }) => operation.startsWith('save '));

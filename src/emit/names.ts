/** Names for helpers: what each does, then whose it is if roles differ, then a number if that is not enough. */
import { groupBy } from '../base/collections.js';
import type { Helper } from '../xquery/tree.js';

export function nameHelpers(helpers: Helper[], taken: Iterable<string>): Map<Helper, string> {
  const used = new Set(taken);
  const names = new Map<Helper, string>();
  const clean = (text: string): string =>
    text.replace(/[^\p{L}\p{N}]+|[^\0-\uFFFF]|[ªµº²³¹¼½¾]/gu, '-').replace(/-+/g, '-');
  for (const [stem, group] of groupBy(helpers, (helper) => helper.stem)) {
    const differ = new Set(group.map((helper) => [...helper.roles].join())).size > 1;
    for (const helper of group) {
      const [role] = differ ? helper.roles : [];
      const wanted = `_${clean(role === undefined ? stem : `${stem} for ${role}`)}`;
      let name = wanted;
      for (let n = 2; used.has(name); n++) name = `${wanted}-${n}`;
      used.add(name);
      names.set(helper, name);
    }
  }
  return names;
}

/** A policy's generated module, loaded into the embedded engine, for callers that ask it many things. */
import { emitModule } from '../emit/module.js';
import type { Context, Policy } from '../policy/model.js';
import { evaluate, evaluateUpdate, registerModule, type UpdateResult } from './engine.js';
import type { XmlNode } from './node.js';
import { FOR_ENGINE } from './host.js';

let loaded = 0;

export class LoadedModule {
  private constructor(private readonly uri: string) {}

  static async of(policy: Policy): Promise<LoadedModule> {
    const moduleUri = `urn:polc:loaded:${++loaded}`;
    registerModule(await emitModule({ ...policy, moduleUri }, FOR_ENGINE));
    return new LoadedModule(moduleUri);
  }

  /** In a query, `guard:` is the module, `$context` the caller, and an array among the variables an array. */
  private prepare(
    body: string,
    { role, params }: Context,
    variables: object,
  ): Parameters<typeof evaluateUpdate> {
    const caller = { ...params, ...(role === undefined ? {} : { role }) };
    const context = 'map:merge(map:keys($caller) ! map:entry(., array:flatten($caller(.))))';
    // The engine caches compiled queries by their text, so the text names the module.
    return [
      `(: ${this.uri} :) let $context := ${context} return ${body}`,
      null,
      { module: this.uri, variables: { ...variables, caller } },
    ];
  }

  ask<T = XmlNode>(body: string, context: Context, variables: object): T[] {
    return evaluate<T>(...this.prepare(body, context, variables));
  }

  update(body: string, context: Context, variables: object): UpdateResult {
    return evaluateUpdate(...this.prepare(body, context, variables));
  }
}

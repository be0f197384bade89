import { type Engine, NotCompilable, orRefusal, type Subject } from "./engine.ts";
import { compileGeneral } from "./general/compile-general.ts";
import { compileNumeric } from "./numeric/compile-numeric.ts";

/** Fastest first. */
const COMPILERS: readonly ((subject: Subject) => Engine)[] = [compileNumeric, compileGeneral];

/** Does a task on an engine. It may do it again on another, so the task must be pure. `detour` is why a faster one did not. */
export type EngineUser = <Result>(task: (engine: Engine, detour?: NotCompilable) => Result) => Result;

/**
 * Does each task on the fastest compiled engine that can finish it, and throws the last refusal where none can.
 * A compiler runs once, when it is first needed.
 */
export function compiledEngines(subject: Subject): EngineUser {
  const engines: (Engine | NotCompilable)[] = [];
  return (task) => {
    let refusal: NotCompilable | undefined;
    for (const [tier, compile] of COMPILERS.entries()) {
      engines[tier] ??= orRefusal(() => compile(subject));
      const engine = engines[tier];
      const result = engine instanceof NotCompilable ? engine : orRefusal(() => task(engine, refusal));
      if (!(result instanceof NotCompilable)) return result;
      refusal = result;
    }
    throw refusal;
  };
}

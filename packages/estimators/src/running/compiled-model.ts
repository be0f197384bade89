import {
  compiledEngines,
  type Engine,
  type EngineUser,
  type NotCompilable,
  rareEngine,
  replayEngine,
  type Subject,
} from "@monro/engines";
import { openProblem } from "@monro/simulation";
import type { Setup } from "../job.ts";
import type { CompiledModel } from "../method.ts";

/** Does a pure task on a compiled model, with the fastest engine that can finish it. May throw NotCompilable. */
export type CompiledModelUser = <Result>(task: (compiled: CompiledModel, detour?: NotCompilable) => Result) => Result;

/** By the setup's identity, so that each run reads the model's closures anew and compiles them once. */
const users = new WeakMap<Setup, CompiledModelUser>();

function engineUser(subject: Subject, { engine, rarePlan }: Setup): EngineUser {
  if (engine === "compiled" && !rarePlan) return compiledEngines(subject);
  const only = engine === "compiled" ? rareEngine(subject, rarePlan!) : replayEngine(subject);
  return (task) => task(only);
}

/** Makes a model ready to run under a setup. */
export function compiledModelUser(model: unknown, setup: Setup): CompiledModelUser {
  const known = users.get(setup);
  if (known) return known;
  const { seed, generator, outputs, shape } = setup;
  const problem = openProblem(model, setup);
  const onEngine = engineUser({ problem, outputs, shape }, setup);
  const keyOf: CompiledModel["keyOf"] = (batch) => ({ seed, batch, generator });
  const width = outputs?.length ?? 1;
  const byEngine = new Map<Engine, CompiledModel>();
  const user: CompiledModelUser = (task) =>
    onEngine((engine, detour) => {
      if (!byEngine.has(engine)) byEngine.set(engine, { problem, outputs, shape, setup, engine, width, keyOf });
      return task(byEngine.get(engine)!, detour);
    });
  users.set(setup, user);
  return user;
}

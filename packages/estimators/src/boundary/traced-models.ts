import { NotCompilable, TracedModel } from "@monro/engines";
import type { CompiledModel } from "../method.ts";

/** By the fast compiler's tracer, or by the problem for the general one. */
const models = new WeakMap<object, TracedModel | NotCompilable>();

function modelOf(key: object, compile: () => TracedModel): TracedModel {
  try {
    if (!models.has(key)) models.set(key, compile());
  } catch (thrown) {
    if (!(thrown instanceof NotCompilable)) throw thrown;
    models.set(key, thrown);
  }
  const model = models.get(key)!;
  if (model instanceof NotCompilable) throw model;
  return model;
}

/** Does a pure task on the fast path, or again with the general compiler if that is refused. Throws NotCompilable. */
export function withTracedModel<Result>(
  compiled: CompiledModel,
  theta: readonly number[],
  task: (model: TracedModel) => Result,
): Result {
  const tracer = TracedModel.compilerOf(compiled.engine, theta);
  try {
    if (tracer) return task(modelOf(tracer, () => new TracedModel(compiled, tracer)));
  } catch (thrown) {
    if (!(thrown instanceof NotCompilable)) throw thrown;
  }
  return task(modelOf(compiled.problem, () => new TracedModel(compiled)));
}

import type { Engine, Subject } from "../engine.ts";
import { replayEngine } from "../replay/replay-engine.ts";
import { Derivatives } from "./derivatives/derivatives.ts";
import { ForwardDerivatives } from "./derivatives/forward.ts";
import { type Compiled, GeneralRecorder, GeneralRun } from "./general-run.ts";
import { liftModel } from "./lift-model.ts";

/**
 * The compiler for everyday JavaScript. It differentiates in forward mode for one coordinate and on a tape for more;
 * values alone come from the user's own functions.
 */
export function compileGeneral(subject: Subject): Engine {
  const algebra = subject.problem.dimension > 1 ? new Derivatives() : new ForwardDerivatives();
  const compiled: Compiled = { subject, algebra, model: liftModel(subject, algebra) };
  const plain = replayEngine(subject);
  // A product and a sum go beside each operation; a tape writes them down once and sweeps them for each output.
  const operations = subject.problem.dimension > 1 ? 3 + (subject.outputs?.length ?? 1) : 3;
  return {
    kind: "compiled",
    workPerCall: () => 1,
    operationsPerCall: (drawMode) => (drawMode ? operations : 1),
    open: (plan) => (plan.drawMode ? new GeneralRun(compiled, plan, plan.drawMode) : plain.open(plan)),
    ...(subject.problem.dimension > 1 && { record: (plan) => new GeneralRecorder(compiled, plan, plan.drawMode) }),
  };
}

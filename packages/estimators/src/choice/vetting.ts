import type { Discontinuity } from "@monro/engines";
import { boundaryMethod } from "../boundary/boundary.ts";
import { boundaryFindings } from "../boundary/findings.ts";
import type { Memory } from "../method.ts";
import { obstacleTo } from "../percentiles/support.ts";
import type { EstimationContext } from "../sampler/estimation-context.ts";
import type { Steps } from "../steps.ts";
import { choiceAfterRefusal } from "./fallbacks.ts";
import type { Choice } from "./named.ts";
import type { PilotSize } from "./pilot-size.ts";
import { tryOut } from "./try-out.ts";

/** So many jumps, all zero, clear a place. */
const CONVINCING = 20;

/** Whether `boundary` has replayed both sides of a discontinuity often, and never seen the result jump: a kink, or a sort. */
export function isHarmless({ kind, place }: Discontinuity, memory: Memory): boolean {
  if (kind === "moving-support") return false;
  const findings = boundaryFindings(memory);
  if (findings.some((finding) => finding.jumped > 0 && (finding.place === place || finding.kind === "kink")))
    return false;
  const sampled = (here: boolean): number =>
    findings.reduce((sum, finding) => sum + (!here || finding.place === place ? finding.sampled : 0), 0);
  // A comparison that repeats another's is never sampled itself, and is cleared with all the rest.
  const allClear = findings.every(({ jumped, trouble }) => jumped === 0 && !trouble);
  return sampled(!allClear) >= CONVINCING;
}

/** Lets `boundary` look at the discontinuities of an estimator that was named, so that harmless ones raise no warning. */
export function* vetDiscontinuities(
  estimation: EstimationContext,
  { method, options }: Choice,
  size: PilotSize,
): Steps<void> {
  if (
    !size.ranks ||
    !method.drawMode ||
    estimation.compiled.engine.kind === "replay" ||
    obstacleTo(method, estimation.context(options))
  )
    return;
  const { discontinuities } = yield* tryOut(estimation, method, options, { ...size, trial: size.trial / 10 });
  if (
    discontinuities.every(({ kind }) => kind === "moving-support") ||
    obstacleTo(boundaryMethod, estimation.context())
  )
    return;
  try {
    yield* tryOut(estimation, boundaryMethod, {}, size);
  } catch (thrown) {
    if (!choiceAfterRefusal(thrown)) throw thrown;
  }
}

// A quantile on an atom stands still and then jumps, so a search cannot find where it crosses a limit. But the quantile at
// a level is at most x just where the share above x is at most 1 − level, and that share moves smoothly.
import { resultShape } from "@monro/engines";
import { leavesOf, MonroError, shapeOf } from "@monro/simulation";
import { type Linearized, type SampledLaw, tailStatistics } from "@monro/statistics";
import type { CompiledModel, Memory } from "../method.ts";
import { Criteria } from "../objective/criteria.ts";
import { flatten } from "../objective/nesting.ts";
import type { Vector } from "../objective/partials.ts";
import { meansPerObservation } from "../objective/per-observation.ts";
import { answerFrom, describeRequest, type LawRequest, requestsOf, STAND_INS, withStandIn } from "./law-requests.ts";

/** A constraint that is a straight line in one quantile, and is kept as the chance that says the same. */
export type ChanceForm = {
  /** The position of the quantile's output. */
  readonly at: number;
  /** The position of the constraint among the constraints. */
  readonly constraint: number;
};

/** The constraint is `slope` × (quantile − `limit`). */
export interface Line {
  readonly limit: number;
  readonly slope: number;
}

/** A line is drawn through 0 and this quantile, which is far enough for rounding to leave its slope alone. */
const FAR = 2 ** 30;
/** What rounding in the model's formula may leave in a limit, as a share of it. */
const ROUNDING = 1e-9;

export function chanceFormsIn(memory: Memory): readonly ChanceForm[] {
  return (memory.chanceForms as readonly ChanceForm[] | undefined) ?? [];
}

/** The statistic that is estimated for a request. */
export function kindEstimated(memory: Memory, { at, kind }: Pick<LawRequest, "at" | "kind">): LawRequest["kind"] {
  return chanceFormsIn(memory).some((form) => form.at === at) ? "shareAbove" : kind;
}

/** `sums` has the outputs' means for a call, and `p` is at `near`. */
function constraintsAt(compiled: CompiledModel, theta: Vector, sums: Vector, near = theta): number[] {
  const pooled = leavesOf(resultShape(compiled)).filter((leaf) => leaf.pooled);
  const means = meansPerObservation(pooled, sums);
  const answer = answerFrom(requestsOf(compiled), means);
  const p = compiled.problem.parametersAt(near);
  const returned = new Criteria(compiled).call("constraints", { means, theta, p, answer });
  const values: number[] = [];
  flatten(shapeOf(returned), returned, values);
  return values;
}

/** The constraints that read an output. NaN shows in any sum or product, and the far values in any comparison. */
function readersOf(compiled: CompiledModel, theta: Vector, sums: Vector, at: number): number[] {
  const [none, ...others] = [0, Number.NaN, FAR, -FAR].map((value) =>
    constraintsAt(compiled, theta, sums.with(at, value)),
  );
  return [...none!.keys()].filter((j) => others.some((values) => !Object.is(values[j], none![j])));
}

/** Fails where another constraint has come to read the quantile, since that would get the stand-in. */
export function lineOf(compiled: CompiledModel, theta: Vector, sums: Vector, { at, constraint }: ChanceForm): Line {
  if (readersOf(compiled, theta, sums, at).some((j) => j !== constraint)) {
    const request = describeRequest(requestsOf(compiled).find((own) => own.at === at)!);
    const fault = `With ${compiled.problem.describe(theta)}, a second constraint reads one call of ${request}`;
    throw new MonroError("input", `${fault}, which moves in steps. Call it once for each constraint.`);
  }
  const [intercept, far] = [0, FAR].map((value) => constraintsAt(compiled, theta, sums.with(at, value))[constraint]!);
  const slope = (far! - intercept!) / FAR;
  return { limit: -intercept! / slope, slope };
}

/** The one constraint that reads a quantile, if it compares that with a limit which no real parameter and no mean moves. */
export function chanceFormOf(
  compiled: CompiledModel,
  theta: Vector,
  sums: Vector,
  { at, by, kind, moves }: LawRequest,
): ChanceForm | undefined {
  if (by !== "constraints" || kind !== "quantile" || moves) return undefined;
  try {
    const [constraint, ...others] = readersOf(compiled, theta, sums, at);
    if (constraint === undefined || others.length > 0) return undefined;
    const { limit, slope } = lineOf(compiled, theta, sums, { at, constraint });
    const isOnLine = (quantile: number, standIn: number): boolean => {
      const means = sums.map((_, output) => (output === at ? quantile : standIn));
      const margin = constraintsAt(compiled, theta, means, withStandIn(compiled.problem, theta, standIn))[constraint]!;
      return Math.abs(margin / slope - (quantile - limit)) <= ROUNDING * (Math.abs(quantile) + Math.abs(limit));
    };
    const isFixedLine = STAND_INS.every((standIn) => [1, FAR, -FAR].every((quantile) => isOnLine(quantile, standIn)));
    return isFixedLine ? { at, constraint } : undefined;
  } catch {
    // The model may refuse made-up numbers, and its constraint then stays as it is.
    return undefined;
  }
}

/** Whether an observation is at the limit, up to rounding. */
export function isAtLimit({ limit }: Line, value: number): boolean {
  return Math.abs(value - limit) <= ROUNDING * Math.abs(limit);
}

/**
 * What stands in for the quantile, so that the constraint comes out as the share above the limit less 1 − level. For a
 * least value it comes out as the share below the limit less the level.
 */
export function standInFor(
  law: SampledLaw,
  level: number,
  { limit, slope }: Line,
): Linearized & { readonly slopes: readonly Linearized[] } {
  // An observation at the limit itself meets it, from either side.
  const edge = limit + Math.sign(slope) * ROUNDING * (Math.abs(limit) || Number.EPSILON);
  const share = tailStatistics.shareAbove(law, edge);
  const inUnits = ({ value, influence }: Linearized): Linearized => ({
    value: value / Math.abs(slope),
    influence: influence.map((part) => part / Math.abs(slope)),
  });
  const excess = inUnits({ ...share, value: share.value - (1 - level) });
  return { ...excess, value: limit + excess.value, slopes: share.slopes.map(inUnits) };
}

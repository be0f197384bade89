import type { Sampler } from "@monro/estimators";
import {
  addPaired,
  type Estimate,
  type JointEstimate,
  marginal,
  type Observation,
  select,
  transform,
  UNKNOWN,
} from "@monro/statistics";

/** How the objective moves with one fixed number. */
export interface InputEffect {
  /** The number itself. */
  readonly value: number;
  /** The objective's derivative in it. For a count, the change that one more makes. */
  readonly gradient: Estimate;
  /** The percent by which the objective changes when the number grows by one percent: gradient × value ÷ objective. */
  readonly elasticity: Estimate;
  /** Whether the model treats it as a count, which has no derivative. */
  readonly count: boolean;
}

/** Above the batches of any measurement. */
const COUNT_BATCH = 2001;

/** From the objective and its slope, estimated together. */
function effectOf(value: number, pair: JointEstimate | undefined, count: boolean): InputEffect {
  if (!pair) return { value, gradient: UNKNOWN, elasticity: UNKNOWN, count };
  const [low, high] = marginal(pair, 0).interval;
  const ratio = () =>
    marginal(
      transform(pair, ([objective, slope]) => [(value * slope!) / objective!]),
      0,
    );
  // A share of an objective that may be 0 has no bound.
  return { value, gradient: marginal(pair, 1), elasticity: low > 0 || high < 0 ? ratio() : UNKNOWN, count };
}

/** The effect of a continuous coordinate, from a measurement of the gradient. */
export function slopeEffect(sampler: Sampler, joint: JointEstimate | undefined, coordinate: number): InputEffect {
  const pair = joint && select(joint, [0, sampler.slopesFrom + coordinate]);
  return effectOf(sampler.problem.start[coordinate]!, pair, false);
}

const isSound = ({ failure, settled }: Observation): boolean => !failure && settled;

/** The effect of one more of each count, with common numbers. It is unknown where the model cannot take one more. */
export async function countEffects(
  sampler: Sampler,
  coordinates: readonly number[],
  work: number,
): Promise<InputEffect[]> {
  const { start } = sampler.problem;
  const each = Math.floor(work / (coordinates.length + 1));
  const thetas = [start, ...coordinates.map((at) => start.with(at, start[at]! + 1))];
  const [base, ...others] =
    coordinates.length > 0 && each >= sampler.leastWork("values")
      ? await sampler.observe(
          thetas.map((theta) => ({ theta, work: each, batch: COUNT_BATCH, wants: "values", tentative: true })),
        )
      : [];
  return coordinates.map((at, index) => {
    const other = others[index];
    if (!other || !isSound(base!) || !isSound(other)) return effectOf(start[at]!, undefined, true);
    const [here, there] = [base!, other].map(({ estimate }) => select(estimate, [0, 0])) as [
      JointEstimate,
      JointEstimate,
    ];
    const rise = addPaired([there, here], [1, -1]);
    const beside = (one: readonly number[] | undefined, two: readonly number[]) => [one?.[0] ?? 0, two[0]!];
    const errors = rise.errors.map((part, position) => beside(here.errors[position], part));
    const pair = {
      value: beside(here.value, rise.value),
      bias: beside(here.bias, rise.bias),
      errors,
      freedom: rise.freedom,
    };
    return effectOf(start[at]!, pair, true);
  });
}

/** The largest elasticity first. Where the objective may be 0, gradient × value ranks them alike. */
export function rankedEffects(effects: readonly (readonly [string, InputEffect])[]): Record<string, InputEffect> {
  const sizeOf = ({ value, gradient }: InputEffect): number => Math.abs(value * gradient.value) || 0;
  return Object.fromEntries(effects.toSorted(([, a], [, b]) => sizeOf(b) - sizeOf(a)));
}

import { parameterScale, type Sampler } from "@monro/estimators";
import type { Coordinate } from "@monro/simulation";
import {
  addPaired,
  type Estimate,
  type JointEstimate,
  marginal,
  type Probe,
  select,
  slopeIndex,
  varianceOf,
} from "@monro/statistics";

/** Steps at which to take the gradient, the weights of its extrapolated slope, and those of what extrapolation added. */
interface Stencil {
  readonly offsets: readonly number[];
  readonly weights: readonly number[];
  readonly correction: readonly number[];
  /** The weights that give the gradient at the centre. */
  readonly centre: readonly number[];
}

const CENTRAL: Stencil = {
  offsets: [-2, -1, 1, 2],
  weights: [1 / 12, -2 / 3, 2 / 3, -1 / 12],
  correction: [1 / 12, -1 / 6, 1 / 6, -1 / 12],
  centre: [-1 / 6, 2 / 3, 2 / 3, -1 / 6],
};
const ONE_SIDED: Stencil = {
  offsets: [0, 1, 2, 3],
  weights: [-11 / 6, 3, -3 / 2, 1 / 3],
  correction: [-1 / 3, 1, -1, 1 / 3],
  centre: [0, 3, -3, 1],
};

/** The gradients that a Hessian takes for each coordinate. */
export const GRADIENTS_PER_COORDINATE = 4;

/** A step starts at this share of its parameter's scale, and a trial may narrow it by at most the second number. */
const FIRST_STEP = 1 / 16;
const MOST_NARROWING = 1 / 16;
/** Gradients that miss the one at their centre by this share of it, and so many errors, have stepped over a feature. */
const MISS = { share: 0.25, errors: 5 };

/** A Hessian, row by row, and the steps that would suit a longer run. */
export interface Differenced {
  readonly hessian: JointEstimate;
  readonly settled: boolean;
  /** Whether some step was too wide for the gradients to say anything of the centre. */
  readonly tooWide: boolean;
  readonly betterSteps: readonly number[];
}

export function firstSteps({ problem }: Sampler, theta: readonly number[]): number[] {
  return problem.coordinates
    .slice(0, problem.dimension)
    .map((coordinate, at) => FIRST_STEP * parameterScale(coordinate, theta[at]!));
}

/** Central where that stays well inside the bounds, if need be with a narrower step. Otherwise away from the bound. */
function stencilAt({ min, max }: Coordinate, value: number, step: number): Stencil & { step: number } {
  const room = Math.min(value - min, max - value) / 4;
  if (room >= step / 4) return { ...CENTRAL, step: Math.min(step, room) };
  return { ...ONE_SIDED, step: value - min < max - value ? step : -step };
}

/**
 * Differences of the run's gradient with common numbers. The gradient has the objective's chain rule in it, and its
 * mean sees the kinks that the second derivative of a path misses (L'Ecuyer 1990, §4.1).
 */
export async function hessianByDifferences(
  sampler: Sampler,
  probe: Probe,
  steps: readonly number[],
  gradient: readonly Estimate[],
): Promise<Differenced> {
  const { coordinates, dimension } = sampler.problem;
  const { theta } = probe;
  const stencils = steps.map((step, at) => stencilAt(coordinates[at]!, theta[at]!, step));
  const work = Math.floor(probe.work / (GRADIENTS_PER_COORDINATE * dimension));
  const observations = await sampler.observe(
    stencils.flatMap(({ offsets, step }, at) =>
      offsets.map((offset) => ({ ...probe, work, theta: theta.with(at, theta[at]! + offset * step) })),
    ),
  );
  const slopes = steps.map((_, at) => slopeIndex(observations[0]!.quantities, dimension, 0, at));

  const rows = stencils.map(({ weights, correction, centre, step }, at) => {
    const own = observations.slice(at * GRADIENTS_PER_COORDINATE, (at + 1) * GRADIENTS_PER_COORDINATE);
    const gradients = own.map(({ estimate }) => select(estimate, slopes));
    const combine = (factors: readonly number[]): JointEstimate =>
      addPaired(
        gradients,
        factors.map((factor) => factor / step),
      );
    const [row, added] = [combine(weights), combine(correction)];
    // The gradients' own biases cancel, but for their change from point to point and over the parameter's scale.
    const inherited = (column: number): number => {
      const biases = gradients.map(({ bias }) => bias[column]!);
      const change = biases.reduce((sum, bias, point) => sum + (weights[point]! * bias) / step, 0);
      return Math.abs(change) + Math.max(...biases) / parameterScale(coordinates[at]!, theta[at]!);
    };
    const narrowings = added.value.map((size, column) =>
      size ** 2 > 9 * varianceOf(added, column)
        ? Math.sqrt(Math.sqrt(varianceOf(row, column)) / (4 * Math.abs(size)))
        : 1,
    );
    const settled = own.every((observation) => observation.settled && !observation.missed);
    const [implied, known] = [marginal(addPaired(gradients, centre), at), gradient[at]!];
    const noise = Math.hypot(implied.stderr, known.stderr);
    const size = Math.max(Math.abs(known.value), ...gradients.map(({ value }) => Math.abs(value[at]!)));
    const tooWide = Math.abs(implied.value - known.value) > MISS.share * size + MISS.errors * noise;
    const narrowing = tooWide ? MOST_NARROWING : Math.max(MOST_NARROWING, Math.min(1, ...narrowings));
    return {
      tooWide,
      row: { ...row, bias: added.value.map((size, column) => Math.abs(size) + inherited(column)) },
      settled,
      betterStep: Math.abs(step) * (settled ? narrowing : 1 / 4),
    };
  });

  const mirrored = (pick: (row: JointEstimate) => readonly number[]): number[] =>
    rows.flatMap((own, at) => rows.map((other, column) => (pick(own.row)[column]! + pick(other.row)[at]!) / 2));
  const parts = Math.max(...rows.map(({ row }) => row.errors.length));
  const none = steps.map(() => 0);
  return {
    hessian: {
      value: mirrored(({ value }) => value),
      errors: Array.from({ length: parts }, (_, part) => mirrored(({ errors }) => errors[part] ?? none)),
      freedom: Math.min(...rows.map(({ row }) => row.freedom)),
      bias: mirrored(({ bias }) => bias),
    },
    settled: rows.every(({ settled }) => settled),
    tooWide: rows.some(({ tooWide }) => tooWide),
    betterSteps: rows.map(({ betterStep }) => betterStep),
  };
}

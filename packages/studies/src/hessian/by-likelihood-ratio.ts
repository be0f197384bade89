import { curvatureJobs, parameterScale, type Sampler } from "@monro/estimators";
import { type JointEstimate, meanOfBlocks, mergeBlocks, type Probe, slopeIndex, transform } from "@monro/statistics";

/** The objective is smooth and costs no work, so this share of a parameter's scale gives its curvature six digits. */
const STEP = 2 ** -11;
const ROUNDING = 1e-5;
/** The parts of an error. With 64 an interval is 2% wider than with a known variance. */
const PARTS = 64;

/** The objective's Hessian from the means, slopes and second derivatives of the outputs, by the chain rule. */
function chainRule(
  sampler: Sampler,
  theta: readonly number[],
  steps: readonly number[],
  outputs: readonly number[],
): number[] {
  const { width } = sampler.compiled;
  const dimension = steps.length;
  const slopes = width * dimension;
  const gradientAt = (coordinate: number, offset: number): number[] => {
    // Each mean and slope moves along its own derivative, which stands `dimension` to a number after the means.
    const value = outputs
      .slice(0, width + slopes)
      .map((number, at) => number + offset * outputs[width + at * dimension + coordinate]!);
    const moved = theta.with(coordinate, theta[coordinate]! + offset);
    const all = sampler.applyObjective(moved, { value, errors: [], freedom: 0, bias: value.map(() => 0) }).value;
    return steps.map((_, column) => all[slopeIndex(all.length / (1 + dimension), dimension, 0, column)]!);
  };
  const rows = steps.map((step, row) => {
    const below = gradientAt(row, -step);
    return gradientAt(row, step).map((above, column) => (above - below[column]!) / (2 * step));
  });
  return rows.flatMap((entries, row) => entries.map((entry, column) => (entry + rows[column]![row]!) / 2));
}

/**
 * The Hessian, row by row, from the mean of h·(S·Sᵀ + ∇S): equation (10) of L'Ecuyer (1990). It gives nothing unless
 * theta is inside its bounds and reaches the outputs through the draws' densities alone.
 */
export async function hessianByLikelihoodRatio(sampler: Sampler, probe: Probe): Promise<JointEstimate | undefined> {
  const { compiled, memory, problem } = sampler;
  const { theta } = probe;
  const coordinates = problem.coordinates.slice(0, problem.dimension);
  const steps = coordinates.map((coordinate, at) => STEP * parameterScale(coordinate, theta[at]!));
  if (coordinates.some(({ min, max }, at) => theta[at]! - steps[at]! < min || theta[at]! + steps[at]! > max))
    return undefined;
  const tallies = await sampler.run(curvatureJobs({ compiled, memory, options: {} }, probe));
  if (tallies.some(({ blocks }) => blocks.length === 0)) return undefined;
  const outputs = meanOfBlocks(
    mergeBlocks(
      tallies.flatMap(({ blocks }) => blocks),
      PARTS,
    ),
  );
  const hessian = transform(outputs, (numbers) => chainRule(sampler, theta, steps, numbers));
  return { ...hessian, bias: hessian.value.map((entry) => ROUNDING * Math.abs(entry)) };
}

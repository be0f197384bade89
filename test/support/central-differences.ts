import { gradient } from "monro";
import { openProblem, RandomSource } from "../../packages/simulation/src/index.ts";
import { expectAgreement } from "./agreement.ts";

const batches = 50;

/**
 * The gradient of a model that returns a number, by central differences of its plain function with common numbers:
 * one `{ value, stderr }` for each continuous coordinate. The half-width is `share` of the coordinate's start.
 */
function centralDifferences(model, calls: number, share = 0.03) {
  const problem = openProblem(model);
  const start = problem.coordinates.map((coordinate) => coordinate.start);
  const random = new RandomSource({ seed: 2024, batch: 0 });
  const callsPerBatch = Math.ceil(calls / batches);

  function meanAt(theta: number[], batch: number): number {
    const p = problem.parametersAt(theta);
    random.startReplication(batch);
    const state = model.initial?.(p, random);
    let total = 0;
    for (let call = problem.longRun ? -100 : 0; call < callsPerBatch; call++) {
      // Starting each step afresh keeps the two chains on common numbers when they draw unequally many.
      random.startReplication(batches + batch * (callsPerBatch + 100) + call + 100);
      const result = problem.longRun ? model.step(state, p, random) : model.simulate(p, random);
      if (call >= 0) total += result;
    }
    return total / callsPerBatch;
  }

  return start.slice(0, problem.dimension).map((value, coordinate) => {
    const step = share * value;
    const slopes = Array.from({ length: batches }, (_, batch) => {
      const [low, high] = [-step, step].map((shift) => meanAt(start.with(coordinate, value + shift), batch));
      return (high - low) / (2 * step);
    });
    const mean = slopes.reduce((a, b) => a + b) / batches;
    const variance = slopes.reduce((sum, slope) => sum + (slope - mean) ** 2, 0) / (batches - 1);
    return { value: mean, stderr: Math.sqrt(variance / batches) };
  });
}

/**
 * A result's gradient is within 4 joint standard errors of central differences. Gives those errors as shares of the
 * largest slope, for the caller to assert that they are small.
 */
export function expectSameGradient(result, model, calls: number): number[] {
  const truths = centralDifferences(model, calls);
  const scale = Math.max(...truths.map(({ value }) => Math.abs(value)));
  return Object.values(result.gradient)
    .flat()
    .map(({ value, stderr }, coordinate) => {
      const error = Math.hypot(stderr, truths[coordinate].stderr);
      expectAgreement({ value, stderr: error }, truths[coordinate].value, scale);
      return error / scale;
    });
}

/** The gradient by `auto`. A run too short for any interval says to raise the budget, which is then done once. */
export async function gradientWithin(model, budget) {
  const first = await gradient(model, { budget, seed: 1 });
  const isUnknown = Object.values(first.gradient)
    .flat()
    .some(({ stderr }) => stderr === Infinity);
  return isUnknown ? gradient(model, { budget: 4 * budget, seed: 1 }) : first;
}

export function medianOf(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

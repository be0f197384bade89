import { EigenvalueDecomposition, Matrix } from "ml-matrix";

const MOST_ITERATIONS = 200;
const LONGEST_STEP = 2;
/** The step of the differences, in standard errors of a single observation. */
const DIFFERENCE = 3e-4;
/** The search ends within this many standard errors of the top. */
const TOLERANCE = 1e-5;
/** The same, once rounding keeps any step from gaining. */
const LOOSE_TOLERANCE = 1e-2;

type Point = readonly number[];

/** The top of a log-likelihood. */
export interface Maximum {
  readonly point: Point;
  readonly value: number;
  /** Independent parts of the error: their outer products add up to the inverse of the observed information. */
  readonly errors: readonly Point[];
}

/** The slopes and the negated curvatures, by central differences, with `steps` as the units of length. */
function differences(f: (point: Point) => number, point: Point, value: number, steps: Point): [number[], Matrix] {
  const moved = (...moves: [axis: number, sign: number][]): number =>
    f(point.map((x, axis) => x + steps[axis]! * (moves.find(([moving]) => moving === axis)?.[1] ?? 0)));
  const information = Matrix.zeros(point.length, point.length);
  const slopes = point.map((_, i) => {
    const [above, below] = [moved([i, 1]), moved([i, -1])];
    information.set(i, i, 2 * value - above - below);
    for (let j = 0; j < i; j++) {
      const along = 2 * value - moved([i, 1], [j, 1]) - moved([i, -1], [j, -1]);
      const cross = (along - information.get(i, i) - information.get(j, j)) / 2;
      information.set(i, j, cross).set(j, i, cross);
    }
    return (above - below) / 2;
  });
  return [slopes, information];
}

/**
 * Newton's method with a line search, for a log-likelihood of about `observations` terms. Where it is not concave, the
 * sizes of the curvatures stand in for them. Gives undefined where no top is found.
 */
export function maximize(f: (point: Point) => number, start: Point, observations: number): Maximum | undefined {
  let point = start;
  let value = f(point);
  let steps = start.map(() => DIFFERENCE);
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const [slopes, information] = differences(f, point, value, steps);
    if (![...slopes, ...information.to1DArray()].every(Number.isFinite)) return undefined;
    const { realEigenvalues: curvatures, eigenvectorMatrix } = new EigenvalueDecomposition(information, {
      assumeSymmetric: true,
    });
    const axes = curvatures.map((curvature, k) =>
      eigenvectorMatrix.getColumn(k).map((x) => x / Math.sqrt(Math.abs(curvature) || Number.EPSILON)),
    );
    const scores = axes.map((axis) => axis.reduce((sum, x, i) => sum + x * slopes[i]!, 0));
    const errors = axes.map((axis) => axis.map((x, i) => x * steps[i]!));
    const move = point.map((_, i) => errors.reduce((sum, error, k) => sum + scores[k]! * error[i]!, 0));
    const distance = curvatures.every((curvature) => curvature > 0) ? Math.hypot(...scores) : Infinity;
    if (distance < TOLERANCE && iteration > 0) return { point: point.map((x, i) => x + move[i]!), value, errors };

    const from = { point, value };
    const longest = Math.max(...move.map((x, i) => Math.abs(x) / Math.max(LONGEST_STEP, steps[i]! / DIFFERENCE)));
    for (let share = Math.min(1, 1 / longest); share * longest > 1e-13 && value === from.value; share /= 2) {
      const trial = from.point.map((x, i) => x + share * move[i]!);
      const trialValue = f(trial);
      if (trialValue > value && trialValue < Infinity) [point, value] = [trial, trialValue];
    }
    if (value === from.value && iteration > 0) return distance < LOOSE_TOLERANCE ? { point, value, errors } : undefined;
    steps = steps.map(
      (step, i) => DIFFERENCE * Math.min(30, step * Math.sqrt(observations / Math.abs(information.get(i, i)))),
    );
  }
  return undefined;
}

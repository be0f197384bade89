/** A function's value and derivative at one point. */
export interface Sample {
  readonly at: number;
  readonly value: number;
  readonly slope: number;
}

export type Curve = (at: number) => Sample;

/** How often a stretch is halved in search of two zeros close together. */
const DEEPEST = 24;
/** How many stretches one search may halve, should the curve be noise. */
const MOST_HALVINGS = 2048;

function changesSign(from: Sample, to: Sample): boolean {
  return from.value > 0 !== to.value > 0 || Number.isNaN(from.value) !== Number.isNaN(to.value);
}

/** Whether the ends of a stretch tell how many zeros it holds: it is plainly monotone, or too far from 0 to reach it. */
function isPlain(from: Sample, to: Sample): boolean {
  if (Number.isNaN(from.value) || Number.isNaN(to.value)) return !changesSign(from, to);
  const width = to.at - from.at;
  const rise = to.value - from.value;
  const [first, last] = [from.slope * width, to.slope * width];
  const steepest = Math.max(Math.abs(first), Math.abs(last));
  if (first * rise >= 0 && last * rise >= 0 && steepest <= 3 * Math.abs(rise)) return true;
  return !changesSign(from, to) && Math.min(Math.abs(from.value), Math.abs(to.value)) > 2 * steepest;
}

/** Newton's method, kept inside a bracket by bisection. */
function refine(curve: Curve, from: Sample, to: Sample): number {
  let [low, high] = [from, to];
  let latest = Math.abs(from.value) < Math.abs(to.value) ? from : to;
  for (let round = 0; round < 100; round++) {
    const newton = latest.at - latest.value / latest.slope;
    if (Number.isFinite(latest.slope) && Math.abs(newton - latest.at) <= 1e-14 * Math.abs(latest.at)) return newton;
    const next = newton > low.at && newton < high.at && round < 20 ? newton : (low.at + high.at) / 2;
    if (next <= low.at || next >= high.at) break;
    latest = curve(next);
    if (changesSign(low, latest)) high = latest;
    else low = latest;
  }
  return latest.at;
}

/**
 * The points between the first knot and the last, in order, where a smooth curve changes sign or stops being a number.
 * Between knots its slopes show where it may turn and cross twice.
 */
export function zerosOf(curve: Curve, knots: readonly number[]): number[] {
  const zeros: number[] = [];
  let halvings = 0;
  const search = (from: Sample, to: Sample, depth: number): void => {
    if (depth < DEEPEST && halvings < MOST_HALVINGS && !isPlain(from, to)) {
      halvings++;
      const middle = curve((from.at + to.at) / 2);
      search(from, middle, depth + 1);
      search(middle, to, depth + 1);
    } else if (changesSign(from, to)) {
      zeros.push(refine(curve, from, to));
    }
  };
  let from = curve(knots[0]!);
  for (let knot = 1; knot < knots.length; knot++) {
    const to = curve(knots[knot]!);
    search(from, to, 0);
    from = to;
  }
  return zeros;
}

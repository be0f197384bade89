import type { UniformStream } from "@monro/simulation";

const BITS = 30;
const CELL = 2 ** -BITS;
const LARGEST = 1 - Number.EPSILON;

/** Sobol's sequence after its first coordinate: the middle terms of a primitive polynomial, and the first numbers. */
const SEEDS: readonly (readonly [terms: number, first: readonly number[]])[] = [
  [0, [1]],
  [1, [1, 3]],
  [1, [1, 3, 1]],
  [2, [1, 1, 1]],
  [1, [1, 1, 3, 3]],
  [4, [1, 3, 5, 13]],
  [2, [1, 1, 5, 5, 17]],
];

function directionsOf([terms, first]: (typeof SEEDS)[number]): number[] {
  const degree = first.length;
  const directions = first.map((number, bit) => number << (BITS - 1 - bit));
  for (let bit = degree; bit < BITS; bit++) {
    let next = directions[bit - degree]! ^ (directions[bit - degree]! >> degree);
    for (let back = 1; back < degree; back++) if ((terms >> (degree - 1 - back)) & 1) next ^= directions[bit - back]!;
    directions.push(next);
  }
  return directions;
}

const DIRECTIONS = [Array.from({ length: BITS }, (_, bit) => 1 << (BITS - 1 - bit)), ...SEEDS.map(directionsOf)];

/**
 * The first few uniforms of successive runs, spread evenly by Sobol's sequence with a random digital shift. Each run's
 * uniforms are still independent, so a mean over runs is unbiased, and far more precise where a few draws decide a run.
 * The runs are not independent of each other: errors must come from separate sets of points.
 */
export class SobolPoints {
  private readonly point = new Int32Array(DIRECTIONS.length);
  private readonly fractions = new Float64Array(DIRECTIONS.length);
  private count = 0;
  private used = 0;

  constructor(chance: UniformStream) {
    for (let coordinate = 0; coordinate < this.point.length; coordinate++) {
      this.point[coordinate] = chance.nextUniform() * 2 ** BITS;
      this.fractions[coordinate] = chance.nextUniform();
    }
  }

  /** Goes on to the next run. */
  advance(): void {
    const { point, count } = this;
    this.count++;
    this.used = 0;
    if (count === 0) return;
    const bit = 31 - Math.clz32(count & -count);
    for (let coordinate = 0; coordinate < point.length; coordinate++)
      point[coordinate]! ^= DIRECTIONS[coordinate]![bit]!;
  }

  /** The run's next uniform: a coordinate of its point while there is one, and then `otherwise`. */
  nextOr(otherwise: number): number {
    const { used } = this;
    if (used === this.point.length) return otherwise;
    this.used++;
    return Math.min(LARGEST, (this.point[used]! + this.fractions[used]!) * CELL);
  }
}

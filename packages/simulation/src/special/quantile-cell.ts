import { cdfSlope, type LogScaleLaw, logLogistic } from "./log-scale-law.ts";
import { integral, product, productTerm } from "./power-series.ts";

const TERMS = 10;
const TOLERANCE = 1e-13;

/**
 * The quantile around one probability, as a power series in s, where u = centre + s · radius. The coefficients follow
 * from the quantile's differential equation (Steinbrecher and Shaw 2008, "Quantile mechanics"), so a cell costs little
 * more than the one exact quantile at its centre.
 */
export class QuantileCell {
  readonly y: readonly number[];
  /** False where the series is too slow to serve the whole cell. */
  readonly converges: boolean;
  private readonly law: LogScaleLaw;
  private readonly upper: boolean;
  private readonly radius: number;
  private readonly x: number[];
  private readonly rest: number[];
  /** dy/ds */
  private readonly speed: number[];
  private readonly slopes: (number[] | undefined)[] = [undefined, undefined];

  /** `tail` is the probability below the centre or, if `upper`, above it. */
  constructor(law: LogScaleLaw, tail: number, upper: boolean, radius: number) {
    const centre = law.solve(tail, upper);
    const x = [Math.exp(law.bounded ? logLogistic(centre) : centre)];
    const rest = [law.bounded ? Math.exp(logLogistic(-centre)) : 1];
    const speed = [radius * Math.exp(-law.logDensity(centre))];
    const spread: number[] = [];
    const squared: number[] = [];
    const drift: number[] = [];
    // x′ = x · rest · speed, and speed′ = speed² · (b · x − a · rest).
    for (let n = 0; n < TERMS - 1; n++) {
      spread.push(productTerm(x, rest, n));
      squared.push(productTerm(speed, speed, n));
      drift.push(law.b * x[n]! - law.a * rest[n]!);
      x.push(productTerm(spread, speed, n) / (n + 1));
      rest.push(law.bounded ? -x[n + 1]! : 0);
      speed.push(productTerm(squared, drift, n) / (n + 1));
    }
    this.y = integral(speed, centre);
    // Far from 0, x is so flat at the centre that the last terms cannot see it rise within the cell.
    const isNarrow = speed[0]! < 1 || (law.bounded ? Math.abs(centre) : -centre) > 50 + 2 * speed[0]!;
    const lastTerms = Math.abs(this.y[TERMS]!) + Math.abs(this.y[TERMS - 1]!) / 16;
    this.converges = isNarrow && lastTerms < TOLERANCE * (1 + Math.abs(centre));
    this.law = law;
    this.upper = upper;
    this.radius = radius;
    this.x = x;
    this.rest = rest;
    this.speed = speed;
  }

  /** The series of ∂y/∂shape with u held fixed: −(∂F/∂shape) · dy/du, where ∂F/∂shape is the integral of the score. */
  slope(shape: number): readonly number[] {
    this.slopes[shape] ??= this.makeSlope(shape);
    return this.slopes[shape];
  }

  private makeSlope(shape: number): number[] {
    const { law, speed } = this;
    const centre = this.y[0]!;
    const scoreSpeed = shape === 0 ? product(speed, this.rest) : product(speed, this.x).map((term) => -term);
    const score = integral(scoreSpeed, law.score(centre, shape));
    const moved = integral(score, cdfSlope(law, centre, this.upper, shape) / this.radius);
    return product(speed, moved).map((term) => -term);
  }
}

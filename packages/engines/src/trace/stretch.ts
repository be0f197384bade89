import type { DiscreteLaw } from "@monro/simulation";
import type { Landmarks } from "./landmarks.ts";
import { CURVED, FIXED, type Line } from "./line.ts";
import { type Draw, type Fork, netSlope, type Tape } from "./tape.ts";
import { type Curve, zerosOf } from "./zeros.ts";

/** A root this near an earlier one, beside the width of a narrow gap, is the same root. */
const TOGETHER = 1e-6;

/** What it costs to look at a fork's gap at a position that the line has kept. */
const VISITS_PER_LOOK = 12;

/** The interval around a draw's value over which a run keeps its path, narrowed by one fork after another. */
export class Stretch {
  low = -Infinity;
  high = Infinity;
  private draw!: Draw;
  /** Every point at which an earlier fork was found to flip, near or far. */
  private readonly walls: number[] = [];
  private wallCount = 0;
  private readonly tape: Tape;
  private readonly line: Line;
  private readonly landmarks: Landmarks;

  constructor(tape: Tape, line: Line, landmarks: Landmarks) {
    this.tape = tape;
    this.line = line;
    this.landmarks = landmarks;
  }

  /** Opens the line of a draw, and finds where every fork before the given one keeps its outcome. */
  open(draw: Draw, forkNumber: number): void {
    const { forks } = this.tape;
    this.draw = draw;
    this.low = -Infinity;
    this.high = Infinity;
    this.wallCount = 0;
    this.line.open(draw, forks[forkNumber]!.nodesBefore);
    for (let earlier = draw.forksBefore; earlier < forkNumber; earlier++) this.keep(forks[earlier]!);
    this.tape.visits += forkNumber - draw.forksBefore;
  }

  /** Narrows the interval so that the fork's a − b stays on its side of `level`. */
  stayOff(fork: Fork, level: number): void {
    const shape = Math.max(this.line.shapeOf(fork.a), this.line.shapeOf(fork.b));
    if (shape === CURVED) this.stopAtZerosOf(this.gapCurve(fork, level));
    else if (shape !== FIXED) this.stopAt(this.straightRoot(fork, level));
  }

  /** Where the fork's a − b equals `level`, in the interval or within `margin` of it. */
  rootsOf(fork: Fork, level: number, margin: number): number[] {
    const [low, high] = [this.low - margin, this.high + margin];
    if (Math.max(this.line.shapeOf(fork.a), this.line.shapeOf(fork.b)) === CURVED) {
      return this.zerosBetween(this.gapCurve(fork, level), low, high);
    }
    const root = this.straightRoot(fork, level);
    return root > low && root < high ? [root] : [];
  }

  /** Whether the fork would flip between two earlier ones less than `width` apart, where hardly any run ever lands. */
  isHemmedIn(fork: Fork, width: number): boolean {
    if (this.wallCount < 2 || Math.max(this.line.shapeOf(fork.a), this.line.shapeOf(fork.b)) === CURVED) return false;
    const root = this.straightRoot(fork, 0);
    let [below, above] = [Infinity, Infinity];
    for (let wall = 0; wall < this.wallCount; wall++) {
      const offset = this.walls[wall]! - root;
      if (offset > 0) above = Math.min(above, offset);
      else below = Math.min(below, -offset);
    }
    return below + above < width && Math.min(below, above) > TOGETHER * width;
  }

  private keep(fork: Fork): void {
    if (fork.kind === "discrete-draw") {
      const draw = this.tape.draws[fork.a]!;
      if (this.line.shapeOfArguments(draw) === FIXED) return;
      this.stopAtZerosOf(this.thresholdCurve(draw, draw.value));
      if (draw.value > 0) this.stopAtZerosOf(this.thresholdCurve(draw, draw.value - 1));
    } else if (fork.kind === "rounding") {
      this.stayOff(fork, fork.outcome);
      this.stayOff(fork, fork.outcome + 1);
    } else {
      this.stayOff(fork, 0);
    }
  }

  /** Not finite where the draw cancels. */
  private straightRoot({ a, b }: Fork, level: number): number {
    const { value } = this.tape;
    return this.draw.value - (value[a]! - value[b]! - level) / netSlope(this.line.slopeOf(a), -this.line.slopeOf(b));
  }

  private stopAt(root: number): void {
    if (Number.isFinite(root)) this.walls[this.wallCount++] = root;
    if (root > this.draw.value) this.high = Math.min(this.high, root);
    else if (root < this.draw.value) this.low = Math.max(this.low, root);
  }

  private stopAtZerosOf(curve: Curve): void {
    const { value, slope } = curve(this.draw.value);
    // Two ways of computing one number differ by rounding alone, whose sign is no constraint.
    if (value === 0 && slope === 0) return;
    for (const root of this.zerosBetween(curve, this.low, this.high)) this.stopAt(root);
  }

  private zerosBetween(curve: Curve, low: number, high: number): number[] {
    const knots = this.landmarks.knotsOf(this.draw, low, high);
    const zeros = knots.length > 0 ? zerosOf(curve, knots) : [];
    this.line.restore();
    return zeros;
  }

  private gapCurve({ a, b }: Fork, level: number): Curve {
    const { line } = this;
    return (at) => {
      this.tape.visits += VISITS_PER_LOOK;
      const slope = netSlope(line.slopeAt(at, a), -line.slopeAt(at, b));
      const own = line.valueAt(at, a);
      const other = -(line.valueAt(at, b) + level);
      return { at, value: slope === 0 ? netSlope(own, other) : own + other, slope };
    };
  }

  /** A discrete draw compares its uniform with the distribution function at `threshold`. */
  private thresholdCurve(draw: Draw, threshold: number): Curve {
    const { tape, line } = this;
    const law = draw.law as DiscreteLaw;
    const slopes = new Float64Array(draw.argumentCount);
    return (at) => {
      line.moveTo(at);
      const args = tape.argumentsOf(draw);
      if (law.objection(args) !== undefined) return { at, value: NaN, slope: NaN };
      law.cdfSlopes(threshold, args, slopes);
      return { at, value: law.cdf(threshold, args) - draw.uniform, slope: line.slopeThrough(draw, slopes) };
    };
  }
}

import type { UniformStream } from "@monro/simulation";
import { discreteSplits } from "./discrete-splits.ts";
import { Landmarks } from "./landmarks.ts";
import type { Line } from "./line.ts";
import type { Examination, Split } from "./split.ts";
import { Stretch } from "./stretch.ts";
import { Sweep } from "./sweep.ts";
import { type Draw, type Fork, MOVES, RANDOM, type Tape } from "./tape.ts";

/** A draw with this share of the greatest influence on a fork is conditioned on. Later draws are cheaper, fainter ones noisier. */
const ENOUGH_INFLUENCE = 0.3;
/**
 * How far the two replays stand from a root, beside the law's local scale. Forks closer than this flip together.
 * It is about √ε, which makes the bias of the gap and the rounding of a jump equally small.
 */
const SIDESTEP = 1e-8;
/** The least sidestep, in rounding errors of the fork's operands. */
const ROUNDING_MARGIN = 256 * Number.EPSILON;
/** A root this near the interval, beside the law's spread, shows that the fork flips with the one that ends it. */
const NEARBY = 1e-5;
/** A gap this narrow, beside the law's spread, is sampled too seldom for the roots in it to be found. */
const NARROW = 2e-3;

/**
 * Finds the splits of a fork g > 0 by conditional Monte Carlo, as in equation (12) of Gaivoronski, Shi and Sreenivas
 * (1992). All draws but one are held fixed, and that one, x, with density f, is integrated out.
 * Each root x* in the interval I over which the earlier forks keep their outcomes has the weight
 *
 *     share(x*) · f(x*) / P(I) · (∂g/∂θ) / (∂g/∂x).
 *
 * Any draw would do, so the draws divide the fork by shares that add up to 1 at every root.
 */
export class Examiner {
  private readonly tape: Tape;
  private readonly line: Line;
  private readonly sweep: Sweep;
  private readonly landmarks: Landmarks;
  private readonly stretch: Stretch;
  private readonly shares: number[] = [];
  private reach = 0;
  private verdict: Examination["verdict"] = "rootless";

  constructor(tape: Tape, line: Line) {
    this.tape = tape;
    this.line = line;
    this.sweep = new Sweep(tape);
    this.landmarks = new Landmarks(tape);
    this.stretch = new Stretch(tape, line, this.landmarks);
  }

  /** `chance` thins out the draws with small shares. */
  examine(forkNumber: number, chance: UniformStream): Examination {
    const { sweep, shares } = this;
    const fork = this.tape.forks[forkNumber]!;
    if (fork.kind === "discrete-draw") {
      return { splits: discreteSplits(this.tape, sweep, fork), verdict: "rooted", reach: 0 };
    }
    if (!this.shareOut(fork, RANDOM)) return { splits: [], verdict: this.isStep(fork) ? "step" : "settled", reach: 0 };
    const { reach } = this;
    const chosen: { draw: Draw; probability: number }[] = [];
    for (let rank = 0; rank < sweep.drawCount; rank++) {
      // Where the fork is curved, a draw with no share here may have one at its root.
      const probability = Math.min(1, Math.max(4 * shares[rank]!, sweep.curved ? 1 / (rank + 1) ** 2 : 0));
      if (probability === 1 || (probability > 0 && chance.nextUniform() < probability)) {
        chosen.push({ draw: sweep.draws[rank]!, probability });
      }
    }
    const splits: Split[] = [];
    this.verdict = "rootless";
    for (const { draw, probability } of chosen) this.follow(forkNumber, draw, probability, splits);
    return { splits, verdict: this.verdict, reach };
  }

  /** A node's derivatives with respect to theta. */
  thetaSlopesOf(node: number): number[] {
    this.sweep.begin(MOVES);
    this.sweep.seed(node, 1);
    this.sweep.run();
    return Array.from(this.sweep.thetaSlopes);
  }

  /** Whether theta can flip a fork that no draw can. It cannot flip 3·θ > 2·θ, whose gap is θ times its slope. */
  private isStep(fork: Fork): boolean {
    const { value } = this.tape;
    this.shareOut(fork, MOVES);
    const movers = [...this.sweep.thetaSlopes.entries()].filter(([, slope]) => slope !== 0);
    if (movers.length !== 1 || fork.kind === "rounding") return movers.length > 0;
    const [coordinate, slope] = movers[0]!;
    return Math.abs((value[fork.a]! - value[fork.b]!) / (slope * value[coordinate]!) - 1) > 1e-6;
  }

  /**
   * Differentiates the fork and shares it among its draws: each, from the latest back, takes all that is left if its
   * influence is enough, and otherwise a part that falls fast. False where no draw has any influence.
   */
  private shareOut(fork: Fork, followed: number): boolean {
    const { sweep, shares } = this;
    sweep.begin(followed);
    sweep.seed(fork.a, 1);
    sweep.seed(fork.b, -1);
    sweep.run();
    let greatest = 0;
    for (let rank = 0; rank < sweep.drawCount; rank++) {
      shares[rank] = Math.abs(sweep.drawSlopes[rank]!) * this.landmarks.spreadOf(sweep.draws[rank]!) || 0;
      greatest = Math.max(greatest, shares[rank]!);
    }
    if (greatest === 0) return false;
    let left = 1;
    for (let rank = 0; rank < sweep.drawCount; rank++) {
      const ratio = shares[rank] === greatest ? 1 : Math.min(1, shares[rank]! / (ENOUGH_INFLUENCE * greatest));
      if (ratio === 1) this.reach = fork.call - sweep.draws[rank]!.call;
      shares[rank] = left * ratio * ratio * ratio * ratio;
      left -= shares[rank]!;
    }
    return true;
  }

  private follow(forkNumber: number, draw: Draw, probability: number, splits: Split[]): void {
    const { stretch } = this;
    const fork = this.tape.forks[forkNumber]!;
    stretch.open(draw, forkNumber);
    if (fork.kind !== "rounding") {
      this.collect(fork, 0, draw, probability, splits);
      if (stretch.isHemmedIn(fork, NARROW * this.landmarks.spreadOf(draw)) && splits.length === 0)
        this.verdict = "crowded";
      return;
    }
    // A line of the grid is claimed from the two cells beside it, so a run has two to look at however fine the grid.
    const { low, high } = stretch;
    for (const level of [fork.outcome, fork.outcome + 1]) {
      stretch.low = low;
      stretch.high = high;
      stretch.stayOff(fork, level - 1);
      stretch.stayOff(fork, level + 1);
      this.collect(fork, level, draw, probability, splits);
    }
  }

  private collect(fork: Fork, level: number, draw: Draw, probability: number, splits: Split[]): void {
    const { stretch, sweep, line } = this;
    const spread = this.landmarks.spreadOf(draw);
    const roots = stretch.rootsOf(fork, level, NEARBY * spread);
    if (roots.length === 0) return;
    const { law, uniform } = draw;
    const { low, high } = stretch;
    const args = this.tape.argumentsOf(draw);
    const mass = (high === Infinity ? 1 : law.cdf(high, args)) - (low === -Infinity ? 0 : law.cdf(low, args));
    for (const root of roots) {
      const below = law.cdf(root, args);
      if (!(below > 0 && below < 1)) continue;
      this.verdict = "rooted";
      const logDensity = law.logDensity(root, args);
      const density = Math.exp(logDensity);
      const nearest = (SIDESTEP * below * (1 - below)) / density;
      if (!(root - nearest > low && root + nearest < high)) continue;

      line.moveTo(root);
      draw.uniform = below;
      const rank = this.shareOut(fork, RANDOM | MOVES) ? sweep.draws.indexOf(draw) : -1;
      draw.uniform = uniform;
      line.restore();
      if (rank < 0 || rank >= sweep.drawCount || this.shares[rank] === 0) continue;

      const slope = sweep.drawSlopes[rank]!;
      const sidestep = Math.max(nearest, (ROUNDING_MARGIN * sweep.magnitude) / Math.abs(slope));
      if (!(root - sidestep > low && root + sidestep < high)) continue;
      const scale = (this.shares[rank]! * density) / (probability * mass * slope);
      const weights: number[] = [];
      let speed = 0;
      for (const thetaSlope of sweep.thetaSlopes) {
        weights.push(scale * thetaSlope);
        speed += Math.abs(thetaSlope / slope);
      }
      if (speed > 0 && Number.isFinite(scale * speed)) {
        const decay = Math.abs(law.logDensity(root + sidestep, args) - logDensity) / sidestep;
        const steepness = ((Number.isFinite(decay) ? decay : 0) + 1 / spread) / Math.abs(scale * slope);
        splits.push({ fork, draw, from: root - sidestep, to: root + sidestep, weights, speed, steepness });
      }
    }
  }
}

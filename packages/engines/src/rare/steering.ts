import { type Law, normalCdf, normalQuantile, type UniformStream } from "@monro/simulation";
import type { Scalar, SourceLocation } from "../general/algebra.ts";
import { plainArguments } from "../general/runtime/random.ts";
import { intervalOf, keyOf, type RarePlan, type RareSet, type Scores, STANDARD } from "./rare-plan.ts";

/** A draw that could have been the next to fall in a rare set. */
export interface Opening {
  /** Its number among the draws that have sets. */
  readonly draw: number;
  readonly set: RareSet;
  /** The chance that it does so, and that none before it has. */
  readonly chance: number;
}

/** A draw that is made to fall in a set, at this share of the way through it. */
export interface Forced extends Pick<Opening, "draw" | "set"> {
  readonly share: number;
}

/** What a plan has in store for the draws of one location. */
interface Role {
  readonly sets: readonly RareSet[];
  /** One for each shift. Unset where none concerns it. */
  readonly shifts: readonly Scores[] | undefined;
}

const BELOW_ONE = 1 - 2 ** -53;

/** Stands in for a stream at the draws that a plan concerns, and changes their uniforms. */
export class Steering implements UniformStream {
  name = "";
  /** Those after the last forced draw of the present call. */
  readonly openings: Opening[] = [];
  readonly plan: RarePlan;
  readonly #roles: (Role | null)[] = [];
  /** For each shift, the log of how much likelier it makes the call's draws. */
  readonly #logRatios: Float64Array;
  #forced: readonly Forced[] = [];
  #avoids = false;
  #shift: number | undefined;
  #draws = 0;
  #done = 0;
  #survival = 1;
  #uniform = 0;
  /** What the draws that are still to come must add along the shift, and the variance that it would have if they were free. */
  #toCome = 0;
  #varianceToCome = 0;

  /** It serves one lifted model. */
  constructor(plan: RarePlan) {
    this.plan = plan;
    this.#logRatios = new Float64Array(plan.shifts.length);
  }

  /**
   * Starts a call. Up to the last forced draw, all others keep out of their sets; if it `avoids` them, later ones too.
   * An even `stratum` from 0 to 1 says how far the draws together lie along the shift.
   */
  begin(forced: readonly Forced[], avoids: boolean, shift?: number, stratum?: number): void {
    this.#toCome = stratum ? normalQuantile(stratum) : 0;
    this.#varianceToCome = stratum ? 1 : 0;
    this.#forced = forced;
    this.#avoids = avoids;
    this.#shift = shift;
    this.#draws = this.#done = this.openings.length = 0;
    this.#survival = 1;
    if (this.#logRatios.length > 0) this.#logRatios.fill(0);
  }

  /** The balance heuristic: the true density of the call's draws, over the sum of that and of the shifted ones. */
  get balance(): number {
    let total = 1;
    for (let shift = 0; shift < this.#logRatios.length; shift++) total += Math.exp(this.#logRatios[shift]!);
    return 1 / total;
  }

  /** Where a draw is to take its uniform from. */
  streamFor(location: SourceLocation, stream: UniformStream, law: Law, args: readonly Scalar[]): UniformStream {
    let role = this.#roles[location.index];
    if (role === undefined) role = this.#roles[location.index] = this.#roleOf(keyOf(location));
    if (role === null) return stream;
    let uniform = stream.nextUniform();
    if (role.sets.length > 0) uniform = this.#conditioned(uniform, role.sets, law, plainArguments(args));
    if (role.shifts) uniform = this.#shifted(uniform, role.shifts);
    this.#uniform = Math.min(BELOW_ONE, Math.max(Number.MIN_VALUE, uniform));
    this.name = stream.name;
    return this;
  }

  nextUniform(): number {
    return this.#uniform;
  }

  nextExponential(): number {
    return -Math.log1p(-this.#uniform);
  }

  #roleOf(key: string): Role | null {
    const sets = this.plan.sets.filter(({ location }) => location === key);
    const shifts = this.plan.shifts.map((shift) => shift[key] ?? STANDARD);
    const isShifted = shifts.some((scores) => scores !== STANDARD);
    return sets.length > 0 || isShifted ? { sets, shifts: isShifted ? shifts : undefined } : null;
  }

  #conditioned(uniform: number, sets: readonly RareSet[], law: Law, args: readonly number[]): number {
    const [draw, forced] = [this.#draws++, this.#forced[this.#done]];
    if (forced?.draw === draw) {
      this.#done++;
      const { from, width } = intervalOf(forced.set, law, args);
      return forced.set.kind === "tail" && forced.set.isHigh ? 1 - forced.share * width : from + forced.share * width;
    }
    if (!forced && !this.#avoids) return uniform;
    const intervals = sets.map((set) => intervalOf(set, law, args));
    let total = 0;
    for (let at = 0; at < sets.length; at++) {
      const { width } = intervals[at]!;
      if (!forced && width > 0) this.openings.push({ draw, set: sets[at]!, chance: this.#survival * width });
      total += width;
    }
    if (!forced) this.#survival *= 1 - total;
    // The uniform is spread over what the sets leave.
    let outside = uniform * (1 - total);
    if (intervals.length > 1) intervals.sort((a, b) => a.from - b.from);
    for (const { from, width } of intervals) if (outside >= from) outside += width;
    return outside;
  }

  /**
   * A normal score, given what the scores to come must add along the shift, as in a Brownian bridge. Over all strata they
   * are independent and standard, however many of them a call turns out to draw.
   */
  #bridged(free: number, cosine = 0): number {
    const variance = this.#varianceToCome;
    if (!(variance > 1e-12)) return free;
    const weight = Math.sign(cosine) * Math.min(Math.abs(cosine), Math.sqrt(variance));
    const score = (weight * this.#toCome) / variance + Math.sqrt(Math.max(0, 1 - weight ** 2 / variance)) * free;
    this.#toCome -= weight * score;
    this.#varianceToCome -= weight ** 2;
    return score;
  }

  #shifted(uniform: number, shifts: readonly Scores[]): number {
    const own = this.#shift === undefined ? STANDARD : shifts[this.#shift]!;
    const score = own.mean + own.sd * this.#bridged(normalQuantile(Math.min(uniform, BELOW_ONE)), own.cosine);
    for (let at = 0; at < shifts.length; at++) {
      const { mean, sd } = shifts[at]!;
      this.#logRatios[at]! += (score ** 2 - ((score - mean) / sd) ** 2) / 2 - Math.log(sd);
    }
    return own === STANDARD ? uniform : normalCdf(score);
  }
}

import type { SampledPoint, Sampler, Trial } from "@monro/estimators";
import { MonroError } from "@monro/simulation";
import { addPaired, type JointEstimate, pool, range, select, sum, varianceOf } from "@monro/statistics";
import { PooledTrials } from "../measure/pooled-trials.ts";
import { definedObjective } from "../measure/precision.ts";
import type { Design } from "./designs.ts";

/** A design in the race. It runs in every round up to some last one, with the same random numbers as the others. */
export class Entrant implements SampledPoint {
  readonly design: Design;
  readonly sampler: Sampler;
  readonly theta: readonly number[];
  /** Its results have grown in step with the run, as those of an overloaded queue do. */
  hasRunAway = false;
  readonly #rounds: { readonly trial: Trial; readonly calls: number }[] = [];
  readonly #trials: PooledTrials;
  /** The first round that can be trusted. */
  #from = 0;
  readonly #known = new Map<string, JointEstimate | undefined>();

  constructor(design: Design, sampler: Sampler, theta: readonly number[]) {
    this.design = design;
    this.sampler = sampler;
    this.theta = theta;
    this.#trials = new PooledTrials(sampler, theta);
  }

  add(trial: Trial, calls: number): void {
    this.#rounds.push({ trial, calls });
    this.#known.clear();
    try {
      this.#trials.add(trial);
    } catch (thrown) {
      if (!(thrown instanceof MonroError)) throw thrown;
      this.hasRunAway = true;
    }
    this.#from = this.#rounds.length - this.#trials.kept.length;
  }

  get calls(): number {
    return sum(this.#rounds.map(({ calls }) => calls));
  }

  get work(): number {
    return sum(this.#rounds.map(({ trial }) => trial.work));
  }

  /** Whether its chain, if it has one, had reached its steady state in the last round. */
  get isSettled(): boolean {
    return this.#rounds.at(-1)?.trial.settled !== false;
  }

  /** The steps that its chain takes to forget its state. */
  get relaxation(): number | undefined {
    return this.isSettled ? this.#rounds.at(-1)?.trial.learned?.relaxation : undefined;
  }

  /** The outputs' means. There must have been a round. */
  get outputs(): JointEstimate {
    return this.#outputsOver(this.#from, this.#rounds.length);
  }

  /** The objective, the constraints and the means. Unset before the first round, or where they have no value. */
  get estimate(): JointEstimate | undefined {
    return this.#over(this.#from, this.#rounds.length);
  }

  /** Its objective minus another's, over the rounds that both ran. */
  minus(other: Entrant): JointEstimate | undefined {
    const end = Math.min(this.#rounds.length, other.#rounds.length);
    const from = Math.min(Math.max(this.#from, other.#from), end - 1);
    const [own, theirs] = [this.#over(from, end), other.#over(from, end)];
    return own && theirs && addPaired([select(own, [0]), select(theirs, [0])], [1, -1]);
  }

  /** The positions of the objective and the constraints that read an output which has been 0 in every call, or 1. */
  blindSpots(): number[] {
    const { sampler, theta, outputs } = this;
    const bias = outputs.value.map((value, at) =>
      Number((value === 0 || value === 1) && varianceOf(outputs, at) === 0),
    );
    if (!bias.includes(1) || (sampler.drawsPerCall === 0 && !sampler.hidesDraws)) return [];
    const marked = definedObjective(sampler, theta, { ...outputs, errors: [], bias });
    return range(0, sampler.meansFrom).filter((at) => marked?.bias[at] !== 0);
  }

  #outputsOver(from: number, end: number): JointEstimate {
    const rounds = this.#rounds.slice(from, end);
    const pooled = pool(
      rounds.map(({ trial }) => trial.estimate),
      rounds.map(({ calls }) => calls),
    );
    return rounds.some(({ trial }) => trial.settled === false) ? { ...pooled, freedom: 0 } : pooled;
  }

  #over(from: number, end: number): JointEstimate | undefined {
    if (end === 0) return undefined;
    const key = `${from} ${end}`;
    if (!this.#known.has(key))
      this.#known.set(key, definedObjective(this.sampler, this.theta, this.#outputsOver(from, end)));
    return this.#known.get(key);
  }
}

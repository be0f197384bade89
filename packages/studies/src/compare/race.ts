/**
 * Successive elimination (Even-Dar, Mannor and Mansour, 2006): the designs that are left run in rounds that double
 * their calls, and are screened after each. The 5% risk is split evenly among all the rounds that the budget allows.
 */
import { Interrupted, measureSideBySide, workOfCalls } from "@monro/estimators";
import { MonroError } from "@monro/simulation";
import { type JointEstimate, marginal, sum, Z95 } from "@monro/statistics";
import { isPrecise } from "../measure/precision.ts";
import { DEFAULT_PRECISION } from "../run/limits.ts";
import type { Stopped } from "../run/run-contract.ts";
import type { Entrant } from "./entrant.ts";
import { feasibilityOf, ranked, type Screening, screen } from "./screen.ts";

export interface RaceLimits {
  readonly budget: number;
  /** The user's own, if any. */
  readonly precision: number | undefined;
  readonly spendsBudget: boolean;
  /** The calls after which an output that has always been 0 is believed. */
  readonly leastSamples: number;
}

/** The chance that the best design is dropped, which the manual promises. */
export const RISK = 0.05;
/**
 * The first round takes a tenth of the budget, within these bounds on the calls of each design. A longer one is less
 * often misled by a skewed or rare result, and a shorter one drops clear losers sooner.
 */
const FIRST_ROUND = {
  share: 0.1,
  replications: { least: 10, most: 1000 },
  chain: { least: 2000, most: 20_000 },
  outside: { least: 10, most: 20 },
};
/** With no precision given: contenders count as tied within this share of the objective. */
const TIE = 0.001;
/** The first design runs on after it has lost, until its distance from the leader is known within this share. */
const GAIN_PRECISION = 1 / 4;

const halfWidthOf = (joint: JointEstimate | undefined): number => (joint ? Z95 * marginal(joint, 0).stderr : Infinity);

/** The calls of each design's first round. */
export function firstCalls({ sampler }: Entrant, affordable: number): { wanted: number; least: number } {
  const { least, most } =
    FIRST_ROUND[sampler.problem.longRun ? "chain" : sampler.hidesDraws ? "outside" : "replications"];
  const fewest = Math.max(least, sampler.leastWork("values"));
  return { least: fewest, wanted: Math.max(fewest, Math.min(most, Math.floor(FIRST_ROUND.share * affordable))) };
}

export class Race {
  contenders: readonly Entrant[];
  readonly #entrants: readonly Entrant[];
  readonly #limits: RaceLimits;
  readonly #spent: () => number;
  #screening: Screening = { risk: RISK, isEarly: true };

  constructor(entrants: readonly Entrant[], limits: RaceLimits, spent: () => number) {
    this.contenders = entrants;
    this.#entrants = entrants;
    this.#limits = limits;
    this.#spent = spent;
  }

  async run(): Promise<Stopped> {
    const entrants = this.#entrants;
    const first = this.#firstRound();
    const rounds = 1 + Math.floor(Math.log2(Math.max(1, this.#limits.budget / first)));
    const tests = entrants.length - 1 + Math.max(...entrants.map(({ sampler }) => sampler.constraintNames.length));
    const rareSamples = Math.max(...entrants.map(({ sampler }) => sampler.leastSamples));
    const { least } = firstCalls(entrants[0]!, 0);
    let running = entrants;
    for (let [batch, done] = [0, 0]; running.length > 0; batch++) {
      const affordable = this.#affordable(running);
      const isLast = batch > 0 ? affordable < 2 * done || batch === rounds - 1 : affordable < 2 * first;
      const calls = isLast ? affordable : done || first;
      // A look for rare branches may have taken what was left.
      if (calls < least) return "budget";
      if (!(await this.#measure(running, calls, batch))) return "interrupted";
      done += calls;
      this.#screening = { risk: RISK / rounds / tests, isEarly: !isLast && done < this.#limits.leastSamples };
      if (isLast || done >= rareSamples) this.contenders = screen(this.contenders, this.#screening);
      if (isLast) return "budget";
      running = this.#next(running);
    }
    return "precision";
  }

  #affordable(running: readonly Entrant[]): number {
    return Math.floor((this.#limits.budget - this.#spent()) / sum(running.map((one) => workOfCalls(one, 1))));
  }

  #firstRound(): number {
    const entrants = this.#entrants;
    const affordable = this.#affordable(entrants);
    const { wanted, least } = firstCalls(entrants[0]!, affordable);
    if (affordable >= least) return wanted;
    const needed = this.#spent() + sum(entrants.map((one) => workOfCalls(one, least)));
    const { budget } = this.#limits;
    throw new MonroError(
      "input",
      `A budget of ${budget} is too small for ${entrants.length} designs, which need ${needed}.`,
    );
  }

  /** False if the round was interrupted. */
  async #measure(running: readonly Entrant[], calls: number, batch: number): Promise<boolean> {
    const relaxation = Math.max(0, ...running.map((one) => one.relaxation ?? 0)) || undefined;
    try {
      const trials = await measureSideBySide(running, { calls, batch, relaxation });
      for (const [index, entrant] of running.entries()) entrant.add(trials[index]!, calls);
      return true;
    } catch (thrown) {
      if (thrown instanceof Interrupted) return false;
      throw thrown;
    }
  }

  /**
   * The designs of the next round; none once the question is answered. One loser may run on, to measure the gain: the
   * first design or, where that has won, the runner-up.
   */
  #next(running: readonly Entrant[]): readonly Entrant[] {
    const { contenders } = this;
    const { spendsBudget, precision } = this.#limits;
    const first = this.#entrants[0]!;
    const [leader] = ranked(contenders);
    if (!leader) return spendsBudget ? running.filter(({ hasRunAway }) => !hasRunAway) : [];

    // An objective near 0 is measured against the spread of single calls.
    const { value, stderr } = leader.estimate ? marginal(leader.estimate, 0) : { value: 0, stderr: 0 };
    const size = Math.max(Math.abs(value), leader.isSettled ? (stderr * Math.sqrt(leader.calls)) / 4 : 0);
    const tolerance = (precision ?? TIE) * size;
    const losers = running.filter((one) => !contenders.includes(one) && !one.hasRunAway);
    const runnerUp = contenders.length === 1 && (precision || spendsBudget) ? ranked(losers)[0] : undefined;
    const foil = losers.includes(first) ? first : leader === first || spendsBudget ? runnerUp : undefined;
    const gap = foil?.minus(leader);
    const enough = precision ? tolerance : Math.max(tolerance, GAIN_PRECISION * Math.abs(gap?.value[0] ?? 0));
    const follows = foil !== undefined && (halfWidthOf(gap) > enough || (spendsBudget && contenders.length === 1));
    const next = follows ? [foil, ...contenders] : contenders;
    if (spendsBudget) return next;
    const isTied = (one: Entrant): boolean => one === leader || halfWidthOf(one.minus(leader)) <= tolerance;
    const isKnown = (one: Entrant): boolean =>
      this.#isKnown(one) && (!precision || halfWidthOf(one.estimate) <= tolerance);
    return !follows && contenders.every((one) => isTied(one) && isKnown(one)) ? [] : next;
  }

  /** Whether a contender is feasible, or else so near a limit that precise means cannot tell. */
  #isKnown(entrant: Entrant): boolean {
    const { sampler, theta, estimate, isSettled } = entrant;
    const screening = this.#screening;
    if (!estimate || !isSettled || entrant.calls < sampler.leastSamples || sampler.account.hasHeavyTail) return false;
    if (screening.isEarly && entrant.blindSpots().length > 0) return false;
    const precision = this.#limits.precision ?? DEFAULT_PRECISION;
    return feasibilityOf(entrant, screening) === "met" || isPrecise(sampler, theta, estimate, precision);
  }
}

import type { Law } from "@monro/simulation";
import type { Job } from "../job.ts";
import type { CompiledModel } from "../method.ts";
import { type Draw, nudgeAt, sameNumbers, supportDiffers, TapedModel } from "./taped-model.ts";

/** The values of one coordinate that a curve has. */
export interface Sweep {
  readonly coordinate: number;
  readonly points: readonly number[];
}

/** How a draw's arguments follow the coordinate. */
export interface Response {
  readonly draw: Draw;
  /** `[point][argument]` */
  readonly args: readonly (readonly number[])[];
  /** Their derivatives. */
  readonly slopes: readonly (readonly number[])[];
  readonly moves: boolean;
}

/** Ends a sweep whose parameter does more than move densities. The message says what. */
export class NotReweightable extends Error {}

/** Past this many, the draws' arguments follow the state and are not worth remembering. */
const MOST_REMEMBERED = 4096;

/**
 * Draws replications, and finds the arguments that their draws would have had at each point of a sweep. That takes two
 * replays a point. But draws that look alike mostly respond alike, so a replication of known draws takes one replay, at
 * a point that rotates, to confirm it. After one surprise every replication is replayed in full.
 */
export class Sweeper {
  readonly sampled: TapedModel;
  /** The calls of the model so far. */
  work = 0;
  readonly #points: readonly { readonly model: TapedModel; readonly nudged: TapedModel; readonly nudge: number }[];
  /** The points that differ from the sampled one, and so can confirm something. */
  readonly #witnesses: readonly number[];
  #known: Map<Law, Map<number, Response[]>> | undefined = new Map();
  #remembered = 0;
  #turn = 0;

  constructor(compiled: CompiledModel, job: Job<Sweep>) {
    const { theta, detail } = job;
    const modelAt = (value: number): TapedModel => new TapedModel(compiled, job, theta.with(detail.coordinate, value));
    this.sampled = new TapedModel(compiled, job, theta);
    this.#points = detail.points.map((value) => {
      const nudge = nudgeAt(compiled.problem.coordinates[detail.coordinate]!, value);
      return { model: modelAt(value), nudged: modelAt(value + nudge), nudge };
    });
    const distance = (value: number): number => Math.abs(value - theta[detail.coordinate]!);
    this.#witnesses = detail.points.flatMap((value, point) =>
      distance(value) > Math.abs(this.#points[point]!.nudge) ? [point] : [],
    );
  }

  /** Draws a replication, and gives the response of each of its draws. */
  next(): Response[] {
    this.sampled.run();
    this.work++;
    const recalled = this.sampled.draws.map((draw) => this.#recall(draw));
    if (this.#turn++ > 0 && recalled.every((response) => response !== undefined)) {
      const point = this.#witnesses[this.#turn % this.#witnesses.length]!;
      const draws = this.#replay(this.#points[point]!.model);
      if (draws.every(({ args }, at) => sameNumbers(args, recalled[at]!.args[point]!))) return recalled;
    }
    const responses = this.#replayInFull();
    for (const response of responses) this.#remember(response);
    return responses;
  }

  #replay(model: TapedModel): readonly Draw[] {
    model.run(this.sampled.draws);
    this.work++;
    if (!model.repeats(this.sampled))
      throw new NotReweightable("changes the result itself, and not only the odds of the draws");
    return model.draws;
  }

  #replayInFull(): Response[] {
    const replays = this.#points.map(({ model, nudged }) => [this.#replay(model), this.#replay(nudged)] as const);
    return this.sampled.draws.map((draw, at) => {
      const args = replays.map(([draws]) => draws[at]!.args);
      const nudged = replays.map(([, draws]) => draws[at]!.args);
      const others = [...args, ...nudged];
      if (others.some((other) => supportDiffers(draw.law, draw.args, other))) {
        throw new NotReweightable(`moves the possible values of random.${draw.law.name}`);
      }
      const slopes = args.map((list, point) =>
        list.map((value, argument) => (nudged[point]![argument]! - value) / this.#points[point]!.nudge),
      );
      return { draw, args, slopes, moves: others.some((other) => !sameNumbers(other, draw.args)) };
    });
  }

  #recall({ stream, law, args }: Draw): Response | undefined {
    const alike = this.#known?.get(law)?.get(args[0]!);
    return alike?.find(({ draw }) => draw.stream === stream && sameNumbers(draw.args, args));
  }

  #remember(response: Response): void {
    const { law, args } = response.draw;
    const known = this.#recall(response.draw);
    const surprised = known?.args.some((list, point) => !sameNumbers(list, response.args[point]!));
    if (surprised || this.#remembered === MOST_REMEMBERED) this.#known = undefined;
    if (known || !this.#known) return;
    const ofLaw = this.#known.get(law) ?? new Map<number, Response[]>();
    this.#known.set(law, ofLaw.set(args[0]!, [...(ofLaw.get(args[0]!) ?? []), response]));
    this.#remembered++;
  }
}

/** The most calls that one replication takes: its own, a failed confirmation, and two for each point. */
export function mostWorkPerReplication({ points }: Sweep): number {
  return 2 + 2 * points.length;
}

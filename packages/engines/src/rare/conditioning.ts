import { RandomSource, type StreamKey } from "@monro/simulation";
import { placeIn, type RareSet } from "./rare-plan.ts";
import type { Forced, Opening, Steering } from "./steering.ts";

/** One of the calls that together stand for a replication. */
export interface WeightedCall {
  /** The weighted sum of the calls' results has the replication's mean. */
  weight: number;
  /** The share of its draws' weight that the shifts leave to it. */
  balance: number;
  /** The weight of its difference from the call that it branched off. */
  readonly reach: number;
  /** About how likely a replication is to go as far. */
  readonly chance: number;
  /** The set that it was the first to force, or the number of its shift. The first call has neither. */
  readonly cause: RareSet | number | undefined;
}

/** The steps of a Kronecker sequence, two for each level: the golden ratio's, then roots of primes, which share no pattern. */
const STRIDES = [(Math.sqrt(5) - 1) / 2, ...[2, 3, 7, 11, 13, 19, 23, 29, 31].map((prime) => Math.sqrt(prime) % 1)];

/** Picks the opening that holds a share `point` of the chance of them all. */
function openingAt(openings: readonly Opening[], total: number, point: number): Opening {
  let left = point * total;
  for (const opening of openings) {
    left -= opening.chance;
    if (left < 0) return opening;
  }
  return openings.at(-1)!;
}

/**
 * Conditional Monte Carlo on the first draw that falls in a rare set. One call keeps every draw out of the sets, and
 * notes the chance q(i) that draw i would have been the first to fall in. Then
 *
 *     E h = E[ h + Σ q(i) × (h with draw i forced in − h) ].
 *
 * One term of the sum is sampled, and the forced call is treated in the same way, down to the plan's depth. Each shift
 * adds a call, and all are joined by multiple importance sampling. The places within the sets, and along the shifts,
 * follow a lattice with a random start, so a run is unbiased, though its replications are not independent.
 */
export class Conditioning {
  readonly #steering: Steering;
  readonly #points: number[];

  constructor(steering: Steering, key: StreamKey, first: number) {
    this.#steering = steering;
    // A name that no stream of a model can have.
    const chance = new RandomSource(key, "/rare");
    chance.startReplication(first);
    this.#points = STRIDES.slice(0, Math.max(1, 2 * steering.plan.depth)).map(() => chance.nextUniform());
  }

  /** Makes the calls of one replication, each by `call` with the same random numbers. */
  next(call: (index: number) => void): WeightedCall[] {
    const steering = this.#steering;
    const { depth, shifts } = steering.plan;
    for (let at = 0; at < this.#points.length; at++) this.#points[at] = (this.#points[at]! + STRIDES[at]!) % 1;
    const calls: WeightedCall[] = [{ weight: 1, balance: 1, reach: 1, chance: 1, cause: undefined }];
    const forced: Forced[] = [];
    for (let level = 0; level < calls.length; level++) {
      steering.begin(forced, level < depth);
      call(level);
      const own = calls[level]!;
      if (steering.openings.length > 0) calls.push(this.#branch(own, forced));
      own.balance = steering.balance;
      own.weight = (own.reach - (calls[level + 1]?.reach ?? 0)) * own.balance;
    }
    for (let shift = 0; shift < shifts.length; shift++) {
      steering.begin([], false, shift, this.#points[0]);
      call(calls.length);
      const weight = steering.balance;
      calls.push({ weight, balance: weight, reach: weight, chance: weight, cause: shift });
    }
    return calls;
  }

  /** Each set gets an equal share of the calls, so that a very rare one is not lost among the others. */
  #branch({ reach, chance }: WeightedCall, forced: Forced[]): WeightedCall {
    const [point, which] = [this.#points[2 * forced.length]!, this.#points[2 * forced.length + 1]!];
    const { openings, plan } = this.#steering;
    const sets = plan.sets.filter((set) => openings.some((opening) => opening.set === set));
    const set = sets[Math.floor(point * sets.length)]!;
    const own = sets.length > 1 ? openings.filter((opening) => opening.set === set) : openings;
    const total = own.reduce((sum, opening) => sum + opening.chance, 0);
    const { share, weight } = placeIn(set, (point * sets.length) % 1);
    const { draw } = openingAt(own, total, which);
    forced.push({ draw, set, share });
    const further = total * (set.kind === "tail" ? share : 1);
    return { weight: 0, balance: 1, reach: reach * sets.length * total * weight, chance: chance * further, cause: set };
  }
}

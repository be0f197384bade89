import { ModelCopy } from "@monro/engines";
import {
  type Interceptor,
  type Law,
  type LawArguments,
  laws,
  type RandomSource,
  type UniformStream,
} from "@monro/simulation";
import type { Job, Tally } from "../job.ts";
import type { Kernel } from "../method.ts";

/** An outcome that the model's own arguments show to be rare. */
export interface RareDraw {
  readonly law: string;
  readonly chance: number;
  /** How often it comes up, on average, in a call. */
  readonly rate: number;
}

const RARE = 1e-3;
/** The calls that tell a fixed chance from one that is itself random. */
export const RARE_DRAWS_WORK = 8;
/** Watching makes a draw several times as dear. */
const MOST_WATCHED = 10_000;

/** The chance of the least likely outcome that a draw is there to give. */
function leastChance(law: Law, args: LawArguments): number {
  const [first, second] = [args[0]!, args[1]!];
  if (law === laws.bernoulli) return Math.min(first, 1 - first);
  if (law === laws.binomial) return first * Math.min(second, 1 - second);
  if (law === laws.poisson) return first;
  if (law !== laws.categorical) return 1;
  let [least, total] = [Infinity, 0];
  for (let index = 0; index < args.length; index++) {
    total += args[index]!;
    if (args[index]! > 0) least = Math.min(least, args[index]!);
  }
  return least / total;
}

/** Counts the draws that have a rare outcome, by its chance, and changes none. */
export class RareDraws implements Interceptor {
  readonly seen = new Map<number, { readonly law: string; count: number }>();
  #random: RandomSource | undefined;
  #left = 0;

  /** Watches the next draws of a source. */
  watch(random: RandomSource): void {
    this.#random = random;
    this.#left = MOST_WATCHED;
    random.interceptor = this;
  }

  draw(stream: UniformStream, law: Law, args: LawArguments): number {
    if (--this.#left === 0) this.#random!.interceptor = undefined;
    const chance = leastChance(law, args);
    const known = this.seen.get(chance);
    if (known) known.count++;
    else if (chance > 0 && chance < RARE) this.seen.set(chance, { law: law.name, count: 1 });
    return law.quantile(stream.nextUniform(), args);
  }
}

/** Finds the rarest outcome among the draws whose chances come up again and again. */
export const rareDrawsKernel: Kernel<null, RareDraw | null> = {
  name: "rare-draws",
  run(compiled, { theta, batch, first, work }): Tally<RareDraw | null> {
    const copy = new ModelCopy(compiled, { theta, key: compiled.keyOf(batch), first });
    const draws = new RareDraws();
    for (let call = 0; call < work; call++) {
      draws.watch(copy.random);
      copy.call();
    }
    const [rarest = null] = [...draws.seen]
      .filter(([, { count }]) => count >= work / 2)
      .map(([chance, { law, count }]) => ({ law, chance, rate: (chance * count) / work }))
      .sort((a, b) => a.rate - b.rate);
    return { work, operations: work, blocks: [], discontinuities: [], notes: rarest };
  },
};

export function rareDrawsJob(theta: readonly number[], batch: number): Job<null> {
  return { kernel: rareDrawsKernel.name, theta, batch, first: 0, work: RARE_DRAWS_WORK, detail: null };
}

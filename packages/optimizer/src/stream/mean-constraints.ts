import { MonroError } from "@monro/simulation";
import { meanOfBlocks, varianceOf } from "@monro/statistics";
import type { GradientRecord, Theta } from "../estimator.ts";
import { showRecord } from "./layout.ts";

/** The records are judged in stretches that double in length, each as so many batch means. */
const BATCHES = 8;
/** The first stretch begins after so many iterations, which leaves a start that breaks a constraint time to mend it. */
const FIRST_STRETCH = 32;
/** A mean that is so many standard errors above 0 is no chance: t with 7 degrees of freedom passes 6 once in 3,700. */
const BEYOND_DOUBT = 6;

/** The recursion has no way to keep a constraint on a mean. It may run for as long as each holds by itself. */
export class MeanConstraints {
  readonly #kept: readonly string[];
  #blocks: { count: number; sums: number[] }[] = [];
  #stretch = FIRST_STRETCH;

  /** `kept` names the constraints on parameters, which need no watching. */
  constructor(kept: readonly string[]) {
    this.#kept = kept;
  }

  /** Throws once the records show that a constraint is broken. */
  watch(record: GradientRecord & { constraints?: Readonly<Record<string, number>> }, n: number, theta: Theta): void {
    if (n <= FIRST_STRETCH) return;
    const watched = Object.entries(record.constraints ?? {}).filter(([name]) => !this.#kept.includes(name));
    if ((n - 1) % (this.#stretch / BATCHES) === 0) this.#blocks.push({ count: 0, sums: watched.map(() => 0) });
    const block = this.#blocks.at(-1)!;
    block.count++;
    for (const [k, [, value]] of watched.entries()) block.sums[k]! += value;
    if (n < 2 * this.#stretch) return;

    const means = meanOfBlocks(this.#blocks);
    [this.#blocks, this.#stretch] = [[], n];
    for (const [k, [name]] of watched.entries()) {
      const value = means.value[k]!;
      if (value <= BEYOND_DOUBT * Math.sqrt(varianceOf(means, k))) continue;
      throw new MonroError(
        "input",
        `robbinsMonro cannot keep the constraint "${name}", which depends on a mean. It should be at most 0, but is ` +
          `${value.toPrecision(3)} near ${showRecord(theta)}. Use tune, which keeps such constraints.`,
      );
    }
  }
}

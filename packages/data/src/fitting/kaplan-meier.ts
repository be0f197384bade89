import type { LifetimeSample } from "../contract.ts";
import { searchOf } from "../lower-bound.ts";
import { distinctAges } from "./distinct-ages.ts";

/**
 * The product-limit estimate of Kaplan and Meier, with late entry: the share that survives each age of failure.
 * A failure within an interval is placed at its middle.
 */
export function kaplanMeier({ time, upper, entry, count }: LifetimeSample): {
  ages: Float64Array;
  survival: Float64Array;
} {
  const exits = time.map((age, row) => (upper[row] === Infinity ? age : age + (upper[row]! - age) / 2));
  const ages = distinctAges(exits, (row) => upper[row] !== Infinity && count[row]! > 0);
  const search = searchOf(ages);
  const firstAfter = (age: number): number => {
    if (age < ages[0]!) return 0;
    const index = search(age);
    return ages[index] === age ? index + 1 : index;
  };
  const failures = new Float64Array(ages.length);
  const joining = new Float64Array(ages.length + 1);
  exits.forEach((exit, row) => {
    const units = count[row]!;
    if (units === 0) return;
    const last = firstAfter(exit) - 1;
    const failed = upper[row] !== Infinity;
    if (failed) failures[last]! += units;
    joining[Math.min(firstAfter(entry[row]!), failed ? last : Infinity)]! += units;
    joining[last + 1]! -= units;
  });
  let atRisk = 0;
  let share = 1;
  const survival = failures.map((failed, index) => {
    atRisk += joining[index]!;
    share *= 1 - failed / atRisk;
    return share;
  });
  return { ages, survival };
}

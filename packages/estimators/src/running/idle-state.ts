import type { ModelCopy } from "@monro/engines";
import { isList, type Warning } from "@monro/simulation";

/** The most values to compare in all, which takes some tens of milliseconds. */
const MOST_COMPARED = 1e6;
/** A state may well stay as it is for fewer steps than this. */
const LEAST_STEPS = 100;

/** The keys and values of a state, in order. False where it holds something that can change out of sight. */
function flattened(value: unknown, into: unknown[], holders: readonly unknown[] = []): boolean {
  if (Object(value) !== value) return into.push(value) > 0;
  const isPlain = isList(value) || Object.getPrototypeOf(value) === Object.prototype;
  if (!isPlain || holders.includes(value) || into.length > MOST_COMPARED / LEAST_STEPS) return false;
  const within = [...holders, value];
  return Object.entries(value as object).every(([key, item]) => into.push(key) && flattened(item, into, within));
}

/** Goes on with a chain that has made one step, until its state changes. Gives the steps in all, and a warning if it never did. */
export function watchState(copy: ModelCopy, most: number): { work: number; idleState?: Warning } {
  const first: unknown[] = [];
  if (!flattened(copy.state, first) || first.length === 0) return { work: 1 };
  const steps = Math.min(most, Math.floor(MOST_COMPARED / first.length));
  if (steps < LEAST_STEPS) return { work: 1 };
  for (let work = 2; work <= steps; work++) {
    copy.call();
    const now: unknown[] = [];
    const isSame = flattened(copy.state, now) && now.length === first.length;
    if (!isSame || now.some((value, at) => !Object.is(value, first[at]))) return { work };
  }
  const message =
    `The state did not change in ${steps} steps, so each was the first step over again. step must change the state ` +
    "that it is given, as in `state.wait = …`. What it returns is its result, and does not become the next state.";
  return { work: steps, idleState: { code: "unchanged-state", message } };
}

import { MonroError } from "../errors.ts";

/**
 * True for a number that is 0 or more. `Math.min` makes this a kink. A comparison would tell the estimators that the
 * result may jump here, and they would try the far side of it.
 */
export function isNonNegative(value: number): boolean {
  return Math.min(value, 0) === 0;
}

export function refuseEvent(message: string): never {
  throw new MonroError("run", message);
}

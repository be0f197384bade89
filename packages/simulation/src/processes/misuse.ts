import { MonroError } from "../errors.ts";
import { isNonNegative, refuseEvent } from "../events/guards.ts";
import { demand } from "../laws/requirements.ts";

/** A mistake that shows only after the line that made it has been left. `placingMisuse` finds that line. */
export class LateMisuse extends MonroError {}

export function refuseValue(call: string, name: string, requirement: string, value: unknown): never {
  refuseEvent(`${call}: ${demand(name, requirement, value)}.`);
}

export function checkAmount(call: string, name: string, value: number): void {
  if (typeof value !== "number" || !isNonNegative(value)) refuseValue(call, name, "a number, 0 or more", value);
}

export function checkCount(call: string, name: string, value: number): void {
  if (value !== Infinity && !(Number.isInteger(value) && value >= 0))
    refuseValue(call, name, "a whole number, 0 or more", value);
}

export function refuseUnawaited(call: string): never {
  throw new LateMisuse(
    "run",
    `${call} was called without yield*, so the process did not wait. Write yield* ${call}(…).`,
  );
}

export function refuseBareYield(call: string): never {
  if (call !== "") throw new LateMisuse("run", `A process has yield where it needs yield*. Write yield* ${call}(…).`);
  const rule = "A process is a function*, not async, and waits only with yield*, as in yield* sim.wait(1)";
  throw new LateMisuse("run", `A process has yield where it needs yield*. ${rule}.`);
}

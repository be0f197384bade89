import { Calendar, isList, memberName, Simulation } from "@monro/simulation";

/** A longer list is a queue or a table, of which the length says enough. */
const MOST_ITEMS = 16;
/** It also ends the walk of a state that holds itself. */
const DEEPEST = 4;

/** Visits the numbers in a chain's state that a person would want to see. Booleans count as 0 and 1. */
export function visitState(
  value: unknown,
  name: string,
  visit: (name: string, value: number) => void,
  depth = 0,
): void {
  if (typeof value === "boolean" || Number.isFinite(value)) visit(name, Number(value));
  if (typeof value !== "object" || value === null || depth === DEEPEST) return;
  if (value instanceof Map || value instanceof Set || value instanceof Calendar) visit(`${name}.size`, value.size);
  else if (isList(value)) {
    visit(`${name}.length`, value.length);
    for (let i = 0; i < value.length && value.length <= MOST_ITEMS; i++) {
      if (typeof value[i] !== "object" || depth < 2) visitState(value[i], memberName(name, i), visit, depth + 1);
    }
  } else if (!isTracedByTime(value)) {
    for (const [key, item] of Object.entries(value)) visitState(item, memberName(name, key), visit, depth + 1);
  }
}

/** A simulation, anything that it made, or a random source. */
function isTracedByTime(value: object): boolean {
  return value instanceof Simulation || "scheduler" in value || "nextUniform" in value;
}

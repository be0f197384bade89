import { suggestName } from "../nearest-name.ts";
import { refuseModel } from "../problem/check-fields.ts";
import { isRecord, showValue } from "../show-value.ts";

const REQUIRED = ["clock", "happen"];
const EVENT_FIELDS = [...REQUIRED, "count", "active", "rate"];

/** Checks the fields that a process has and an ordinary model does not. */
export function checkGsmp(process: unknown): void {
  if (!isRecord(process)) refuseModel(`A process must be an object, but this is ${showValue(process)}.`);
  requireFunction("The process", "initial", process.initial);
  requireFunction("The process", "measure", process.measure);
  if (process.regenerates !== undefined) requireFunction("The process", "regenerates", process.regenerates);
  const { events } = process;
  if (!isRecord(events) || Object.keys(events).length === 0) {
    refuseModel(`The process's "events" must name at least one event, as in { arrival: { clock, happen } }.`);
  }
  for (const [name, event] of Object.entries(events)) {
    if (!isRecord(event)) refuseModel(`Event "${name}" must be { clock, happen }, but it is ${showValue(event)}.`);
    for (const [field, value] of Object.entries(event)) {
      if (!EVENT_FIELDS.includes(field)) {
        refuseModel(`Event "${name}" cannot have the field "${field}". ${suggestName(field, EVENT_FIELDS)}`);
      }
      requireFunction(`Event "${name}"`, field, value);
    }
    for (const field of REQUIRED) requireFunction(`Event "${name}"`, field, event[field]);
  }
}

function requireFunction(owner: string, field: string, value: unknown): void {
  if (typeof value !== "function")
    refuseModel(`${owner}: "${field}" must be a function, but it is ${showValue(value)}.`);
}

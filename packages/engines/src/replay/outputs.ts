import { isRecord, MonroError } from "@monro/simulation";
import type { Subject } from "../engine.ts";

/** Whether a model answered with a promise. */
export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}

function describe(value: unknown): string {
  if (typeof value === "string") return `the text ${JSON.stringify(value.slice(0, 40))}`;
  if (typeof value === "boolean") return `${value} (write \`condition ? 1 : 0\`)`;
  if (typeof value === "function") return "a function";
  if (isPromise(value)) return "a promise";
  if (isRecord(value)) return `a record of { ${Object.keys(value).join(", ")} }`;
  return typeof value === "object" && value !== null ? "an array" : String(value);
}

function checkedNumber(value: unknown, doer: string, field: string | undefined): number {
  if (Number.isFinite(value)) return value as number;
  const returned = `${doer} returned ${describe(value)}${field === undefined ? "" : ` for "${field}"`}`;
  const hint = doer === "step" && (value === Infinity || value === -Infinity) ? ". The system may be unstable" : "";
  throw new MonroError(
    typeof value === "number" ? "run" : "input",
    `${returned}, where a finite number is needed${hint}`,
  );
}

/** The fields of a model's first result, which all later ones must have too; `null` for a plain number. */
function outputsOf(result: unknown, doer: string): Subject["outputs"] {
  if (typeof result === "number") return null;
  if (isRecord(result) && Object.keys(result).length > 0) return Object.keys(result);
  throw new MonroError(
    "input",
    `${doer} must return a number or a record of numbers, but returned ${describe(result)}`,
  );
}

/** Checks what `doer` returned against the shape that it returned first, and writes its numbers. */
export function readOutputs(result: unknown, outputs: Subject["outputs"], doer: string, into: Float64Array): void {
  if (outputs === null) {
    into[0] = checkedNumber(result, doer, undefined);
    return;
  }
  if (!isRecord(result) || Object.keys(result).length !== outputs.length) {
    const returned = `${doer} returned { ${outputs.join(", ")} } at first and ${describe(result)} later`;
    throw new MonroError("input", `${returned}. Return the same fields every time, with 0 where one does not apply`);
  }
  for (let output = 0; output < outputs.length; output++) {
    into[output] = checkedNumber(result[outputs[output]!], doer, outputs[output]);
  }
}

/** Checks a model's first result, and gives its shape and its numbers. */
export function readFirstOutputs(result: unknown, doer: string): { outputs: Subject["outputs"]; values: number[] } {
  const outputs = outputsOf(result, doer);
  const values = new Float64Array(outputs?.length ?? 1);
  readOutputs(result, outputs, doer, values);
  return { outputs, values: [...values] };
}

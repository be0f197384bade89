import {
  isList,
  isPooled,
  isRecord,
  leavesOf,
  MonroError,
  memberName,
  membersOf,
  type Shape,
  shapeOf,
} from "@monro/simulation";
import type { Subject } from "../engine.ts";

/** The most numbers that a model may return. Each has an error in every block, and a slope for every parameter. */
const MOST_RESULTS = 10_000;
/** The fields of a record that a message lists. */
const FIELDS_SHOWN = 12;

/** Whether a model answered with a promise. */
export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}

/** The shape of what a subject's model returns. */
export function resultShape({ outputs, shape }: Pick<Subject, "outputs" | "shape">): Shape {
  return shape ?? (outputs ? Object.fromEntries(outputs.map((name) => [name, "number"])) : "number");
}

function describeFields(record: object): string {
  const fields = Object.keys(record);
  return `{ ${fields.slice(0, FIELDS_SHOWN).join(", ")}${fields.length > FIELDS_SHOWN ? ", …" : ""} }`;
}

function describe(value: unknown): string {
  if (typeof value === "string") return `the text ${JSON.stringify(value.slice(0, 40))}`;
  if (typeof value === "boolean") return `${value} (write \`condition ? 1 : 0\`)`;
  if (typeof value === "function") return "a function";
  if (isPromise(value)) return "a promise";
  if (isPooled(value)) return "a pooled result";
  if (isList(value)) return `a list of ${value.length}`;
  return isRecord(value) ? `a record of ${describeFields(value)}` : String(value);
}

function returned(doer: string, what: string, name: string): string {
  return `${doer} returned ${what}${name === "" ? "" : ` for "${name}"`}`;
}

function notANumber(value: unknown, doer: string, name: string): MonroError {
  const hint = doer === "step" && (value === Infinity || value === -Infinity) ? ". The system may be unstable" : "";
  return new MonroError(
    typeof value === "number" ? "run" : "input",
    `${returned(doer, describe(value), name)}, where a finite number is needed${hint}`,
  );
}

function changedShape(first: string, later: unknown, doer: string, name: string, remedy: string): MonroError {
  return new MonroError("input", `${returned(doer, first, name)} at first and ${describe(later)} later. ${remedy}`);
}

/** The outputs of one call and, at the position of each pooled result, its observations. */
export interface Reading {
  readonly outputs: Float64Array;
  readonly observations: ArrayLike<number>[];
}

/** Checks a result against the shape that the model returned first, and writes its numbers. */
export type OutputReader = (result: unknown, into: Reading) => void;

function pooledReader(at: number, doer: string, name: string): OutputReader {
  return (result, { outputs, observations }) => {
    if (!isPooled(result)) throw changedShape("a pooled result", result, doer, name, "Return pooled([]) for none");
    const values = result.$pooled;
    if (!isList(values))
      throw new MonroError("input", `${returned(doer, `pooled(${describe(values)})`, name)}, but pooled takes a list`);
    let total = 0;
    for (let i = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i])) throw notANumber(values[i], doer, memberName(name || "pooled", i));
      total += values[i]!;
    }
    outputs[at] = total;
    outputs[at + 1] = values.length;
    observations[at] = values;
  };
}

/** The reader of what `doer` returns. */
export function outputReader(whole: Shape, doer: string): OutputReader {
  let next = 0;
  const readerOf = (shape: Shape, name: string): OutputReader => {
    const at = next;
    if (typeof shape === "string") {
      next += shape === "pooled" ? 2 : 1;
      if (shape === "pooled") return pooledReader(at, doer, name);
      return (result, { outputs }) => {
        if (!Number.isFinite(result)) throw notANumber(result, doer, name);
        outputs[at] = result as number;
      };
    }
    const members = membersOf(shape);
    const keys = members.map(([key]) => key);
    const readers = members.map(([key, inner]) => readerOf(inner, memberName(name, key)));
    const isArray = Array.isArray(shape);
    const [first, remedy] = isArray
      ? [describe(shape), "A list must keep its length. For any number of observations, return pooled(list)"]
      : [describeFields(shape), "Return the same fields every time, with 0 where one does not apply"];
    return (result, into) => {
      const size = isArray ? isList(result) && result.length : isRecord(result) && Object.keys(result).length;
      if (size !== keys.length) throw changedShape(first, result, doer, name, remedy);
      for (let i = 0; i < keys.length; i++) readers[i]!((result as Record<string, unknown>)[keys[i]!], into);
    };
  };
  return readerOf(whole, "");
}

/** Checks a model's first result, and gives the shape that all later ones must have too, and its numbers. */
export function readFirstOutputs(
  result: unknown,
  doer: string,
): Pick<Subject, "outputs" | "shape"> & { values: number[] } {
  const shape = shapeOf(result);
  const leaves = leavesOf(shape);
  if (leaves.length === 0 || (shape === "number" && typeof result !== "number")) {
    const wanted = "must return a number or a record of numbers, which may hold lists, records and pooled results";
    throw new MonroError("input", `${doer} ${wanted}, but returned ${describe(result)}`);
  }
  if (leaves.length > MOST_RESULTS) {
    const remedy = "If they are observations of one thing, return pooled(list)";
    throw new MonroError(
      "input",
      `${doer} returned ${leaves.length} numbers, and the most is ${MOST_RESULTS}. ${remedy}`,
    );
  }
  const names = leaves.flatMap(({ name, pooled }) => (pooled ? [name, memberName(name, "count")] : name));
  const reading = { outputs: new Float64Array(names.length), observations: [] };
  outputReader(shape, doer)(result, reading);
  return { outputs: shape === "number" ? null : names, shape, values: [...reading.outputs] };
}

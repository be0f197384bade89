import { suggestName } from "../nearest-name.ts";
import { isList, isRecord, showValue } from "../show-value.ts";
import { refuseModel } from "./check-fields.ts";
import type { Coordinate } from "./problem.ts";
import { CHOICE_FIELDS, readChoices } from "./read-choices.ts";

/** A parameter's declaration, checked. A fixed one has no coordinates. */
export interface ReadParameter {
  readonly name: string;
  readonly coordinates: readonly Coordinate[];
  readonly fixed?: unknown;
  readonly sum?: number | undefined;
  readonly stderr?: number;
}

type Declaration = Readonly<Record<string, unknown>>;

const FREE_FIELDS = ["start", "min", "max", "integer", "sum"];
/** With `interval`, an estimate from another result serves as an input. */
const INPUT_FIELDS = ["value", "stderr", "interval"];

/** The fields that a declaration of this one's kind may have. */
export function fieldsOf(declared: Declaration): readonly string[] {
  if ("choices" in declared) return CHOICE_FIELDS;
  return !("start" in declared) && ("value" in declared || "stderr" in declared) ? INPUT_FIELDS : FREE_FIELDS;
}

export function readParameter(name: string, declared: unknown): ReadParameter {
  if (isRecord(declared)) {
    const fields = fieldsOf(declared);
    for (const field of Object.keys(declared)) {
      if (fields.includes(field)) continue;
      const forms = "A free parameter is { start, min, max } or { choices, start }, and an input is { value, stderr }.";
      refuseModel(`Parameter "${name}" cannot have the field "${field}". ${suggestName(field, fields)} ${forms}`);
    }
    if (fields === CHOICE_FIELDS) return { name, coordinates: readChoices(name, declared) };
    return fields === INPUT_FIELDS ? readInput(name, declared) : readFree(name, declared);
  }
  const isNumber = typeof declared === "number" && !Number.isNaN(declared);
  if (isNumber || typeof declared === "string" || typeof declared === "boolean" || isList(declared)) {
    return { name, coordinates: [], fixed: declared };
  }
  return refuseModel(
    `Parameter "${name}" is ${showValue(declared)}. Give a number, array, string or boolean, or { start, min, max }.`,
  );
}

function refuseField(label: string, field: string, requirement: string, value: unknown): never {
  return refuseModel(`Parameter "${label}": "${field}" must be ${requirement}, but it is ${showValue(value)}.`);
}

function finite(label: string, field: string, value: unknown): number {
  return Number.isFinite(value) ? (value as number) : refuseField(label, field, "a finite number", value);
}

function readInput(name: string, declared: Declaration): ReadParameter {
  const start = finite(name, "value", declared.value);
  const stderr = finite(name, "stderr", declared.stderr);
  if (stderr < 0) refuseField(name, "stderr", "0 or more", stderr);
  if (stderr === 0) return { name, coordinates: [], fixed: start, stderr };
  const range = { min: -Infinity, max: Infinity };
  return {
    name,
    stderr,
    coordinates: [{ parameter: name, element: undefined, label: name, kind: "input", start, ...range }],
  };
}

function readFree(name: string, declared: Declaration): ReadParameter {
  const { start, integer, sum } = declared;
  if (integer !== undefined && typeof integer !== "boolean") refuseField(name, "integer", "true or false", integer);
  if (isList(start) && start.length === 0) refuseField(name, "start", "a list of at least one number", start);
  for (const field of ["min", "max"]) {
    const bound = declared[field];
    if (isList(bound) && !(isList(start) && start.length === bound.length)) {
      refuseField(name, field, isList(start) ? `a number or a list of ${start.length}` : "a number", bound);
    }
  }
  const elements = isList(start) ? Array.from(start, (_, element) => element) : [undefined];
  const coordinates = elements.map((element) => readCoordinate(name, declared, element));
  if (sum === undefined) return { name, coordinates };

  if (!isList(start)) refuseField(name, "start", `a list, since "sum" fixes the total of a vector`, start);
  const total = finite(name, "sum", sum);
  const actual = coordinates.reduce((partial, { start }) => partial + start, 0);
  const size = coordinates.reduce((partial, { start }) => partial + Math.abs(start), 0);
  if (Math.abs(actual - total) > 1e-6 * size) {
    refuseModel(`Parameter "${name}": "start" adds up to ${actual}, but "sum" is ${total}. Make the two agree.`);
  }
  return { name, coordinates, sum: total };
}

function readCoordinate(parameter: string, declared: Declaration, element: number | undefined): Coordinate {
  const label = element === undefined ? parameter : `${parameter}[${element}]`;
  const own = (value: unknown): unknown => (element !== undefined && isList(value) ? value[element] : value);
  const bound = (field: string, otherwise: number): number => {
    const value = own(declared[field]) ?? otherwise;
    return typeof value === "number" && !Number.isNaN(value) ? value : refuseField(label, field, "a number", value);
  };
  const start = finite(label, "start", own(declared.start));
  const [min, max] = [bound("min", -Infinity), bound("max", Infinity)];
  if (min > max) refuseModel(`Parameter "${label}": "min" is ${min}, which is above "max", ${max}.`);
  if (min === max) {
    refuseModel(`Parameter "${label}": "min" and "max" are both ${min}. Widen them, or make it a fixed number.`);
  }
  if (start < min || start > max) {
    const side = start < min ? "min" : "max";
    refuseModel(
      `Parameter "${label}": its start, ${start}, lies outside its bounds, ${min} to ${max}. ` +
        `Choose a value within them, or change "${parameter}.${side}".`,
    );
  }
  if (!declared.integer) return { parameter, element, label, kind: "continuous", start, min, max };
  if (!Number.isInteger(start)) refuseField(label, "start", "whole, as the parameter is an integer", start);
  return { parameter, element, label, kind: "integer", start, min: Math.ceil(min), max: Math.floor(max) };
}

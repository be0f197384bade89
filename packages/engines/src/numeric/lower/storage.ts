import type { Operand, Place } from "../ir/expression.ts";
import { type Assign, assign } from "../ir/statement.ts";
import { choose, chooseNumber, leavesOf } from "./choice.ts";
import type { Context } from "./context.ts";
import {
  areSame,
  type Form,
  type KnownCell,
  newForm,
  operandOf,
  readOnly,
  scalar,
  scalarTypeOf,
  type Value,
} from "./value.ts";

const MOST_CONSTANTS = 64;
const DEEPEST_RECORD = 3;

/**
 * Where each of the numbers that stand for a stored value is kept, by its path: `?` tells the alternatives of the form
 * apart, `#` is a number or a boolean, and `.name` leads into a field.
 */
export type Places = (path: string) => Place;

/** A record is stored as a copy, which is the same thing only as long as neither the record nor the copy changes. */
export function isStorable(value: Value, depth = 0): boolean {
  return leavesOf(value).every((leaf) => {
    if (leaf.kind !== "record") return leaf.kind === "scalar" || leaf.kind === "constant" || leaf.kind === "stream";
    const isSteady = (cell: KnownCell) => isStorable(cell.value, depth + 1);
    return depth < DEEPEST_RECORD && [...leaf.fields.values()].every((cell) => cell.kind === "known" && isSteady(cell));
  });
}

/** The statements that store a value. The form learns to hold it, and any record in it can no longer be changed. */
export function store(context: Context, form: Form, places: Places, value: Value): Assign[] {
  if (!isStorable(value))
    context.refuse("an array, a function or a record that changes is moved on a condition or in a loop");
  for (const leaf of leavesOf(value)) admit(context, form, leaf);
  return [...encode(context, form, value, "")].map(([path, operand]) => assign(places(path), operand));
}

/**
 * The same for a cell's first value. It sets the numbers that this value does not use as well: later passes take a
 * variable that is assigned in one place for a temporary, which need not outlast its statement's run.
 */
export function storeFirst(context: Context, form: Form, places: Places, value: Value): Assign[] {
  const statements = store(context, form, places, value);
  const assigned = new Set(statements.map(({ target }) => target));
  const unused = pathsOf(form, "")
    .map(places)
    .filter((place) => !assigned.has(place));
  return [...unused.map((place) => assign(place, 0)), ...statements];
}

export function load(context: Context, form: Form, places: Places, path = ""): Value {
  const { code } = context;
  const options: Value[] = [
    ...form.constants,
    ...form.scalars.map((type) => scalar(code.snapshot(places(`${path}#`)), type)),
  ];
  if (form.record !== undefined) {
    const { fields, prototype } = form.record;
    const cells = [...fields].map(
      ([name, field]) => [name, readOnly(load(context, field, places, pathOf(path, name)))] as const,
    );
    options.push({
      kind: "record",
      origin: context.node,
      region: undefined,
      fields: new Map(cells),
      prototype,
      isCopy: true,
    });
  }
  return options.length === 1
    ? options[0]!
    : choose(context, code.compute("toInt", code.snapshot(places(`${path}?`))), options);
}

/** Whether values of the two forms are stored alike. */
export function areAlike(a: Form, b: Form): boolean {
  return a === b || (sizeOf(a) === 1 && sizeOf(b) === 1 && a.scalars.length === 1 && a.scalars[0] === b.scalars[0]);
}

/** The number of alternatives. */
export function sizeOf({ constants, scalars, record }: Form): number {
  return constants.length + scalars.length + (record === undefined ? 0 : 1);
}

function pathOf(path: string, field: string): string {
  return `${path}.${JSON.stringify(field)}`;
}

function pathsOf(form: Form, path: string): string[] {
  const ofFields = [...(form.record?.fields ?? [])].flatMap(([name, field]) => pathsOf(field, pathOf(path, name)));
  return [...(sizeOf(form) > 1 ? [`${path}?`] : []), ...(form.scalars.length > 0 ? [`${path}#`] : []), ...ofFields];
}

function admit(context: Context, form: Form, value: Value): void {
  const before = sizeOf(form);
  const type = scalarTypeOf(value);
  if (type !== undefined) {
    if (!form.scalars.includes(type)) form.scalars.push(type);
  } else if (value.kind === "record") {
    const names = [...value.fields.keys()];
    form.record ??= { prototype: value.prototype, fields: new Map(names.map((name) => [name, newForm()])) };
    const { prototype, fields } = form.record;
    if (prototype !== value.prototype || JSON.stringify([...fields.keys()]) !== JSON.stringify(names)) {
      context.refuse("one variable or array holds records with different fields");
    }
    value.region = undefined;
    for (const [name, cell] of value.fields as Map<string, KnownCell>) {
      cell.birth = undefined;
      for (const leaf of leavesOf(cell.value)) admit(context, fields.get(name)!, leaf);
    }
  } else if (!form.constants.some((known) => areSame(known, value))) {
    if (form.constants.push(value) > MOST_CONSTANTS)
      context.refuse("a variable takes too many different texts or objects");
  }
  if (sizeOf(form) > before) context.lessons.count++;
}

function encode(context: Context, form: Form, value: Value, path: string): Map<string, Operand> {
  if (value.kind === "choice") {
    const options = value.options.map((option) => encode(context, form, option, path));
    const chosen = (key: string) =>
      chooseNumber(
        context,
        value.index,
        options.map((numbers) => numbers.get(key) ?? 0),
      );
    return new Map([...new Set(options.flatMap((numbers) => [...numbers.keys()]))].map((key) => [key, chosen(key)]));
  }
  const type = scalarTypeOf(value);
  const numbers = new Map<string, Operand>();
  let alternative = sizeOf(form) - 1;
  if (type !== undefined) {
    alternative = form.constants.length + form.scalars.indexOf(type);
    numbers.set(`${path}#`, operandOf(value));
  } else if (value.kind === "record") {
    for (const [name, cell] of value.fields as Map<string, KnownCell>) {
      for (const entry of encode(context, form.record!.fields.get(name)!, cell.value, pathOf(path, name)))
        numbers.set(...entry);
    }
  } else alternative = form.constants.findIndex((known) => areSame(known, value));
  return sizeOf(form) > 1 ? numbers.set(`${path}?`, alternative) : numbers;
}

import { suggestName } from "../nearest-name.ts";
import { isList, isRecord, showValue } from "../show-value.ts";
import { refuseModel } from "./check-fields.ts";
import type { Overrides } from "./problem.ts";
import { fieldsOf, readParameter } from "./read-parameter.ts";

type Declarations = Map<string, unknown>;

/** `rates`, `rates[2]` or `rates.max`. */
const TARGET = /^(?<name>.+?)(?:\[(?<element>\d+)\]|\.(?<field>\w+))?$/s;

/** The declarations as the user's `set` and `fix` leave them. A value may be text, as typed on a command line. */
export function applyOverrides(declared: Readonly<Record<string, unknown>>, overrides: Overrides): Declarations {
  const declarations: Declarations = new Map(Object.entries(declared));
  for (const [target, value] of entriesOf("set", overrides.set)) set(declarations, target, value);
  for (const [name, value] of entriesOf("fix", overrides.fix)) fix(declarations, name, value);
  return declarations;
}

function entriesOf(option: string, record: unknown): [string, unknown][] {
  if (record === undefined) return [];
  if (!isRecord(record))
    refuseModel(`"${option}" must be a record of names and values, but it is ${showValue(record)}.`);
  return Object.entries(record).filter(([, value]) => value !== undefined);
}

function lookUp(declarations: Declarations, verb: string, name: string): unknown {
  if (declarations.has(name)) return declarations.get(name);
  return refuseModel(`The model has no parameter "${name}" to ${verb}. ${suggestName(name, [...declarations.keys()])}`);
}

function set(declarations: Declarations, target: string, value: unknown): void {
  const parts = declarations.has(target) ? undefined : TARGET.exec(target)?.groups;
  const { name = target, element, field } = parts ?? {};
  const old = lookUp(declarations, "set", name);
  if (field !== undefined) declarations.set(name, withField(name, old, field, value));
  else if (element !== undefined) declarations.set(name, withElement(name, old, Number(element), value));
  else if (isRecord(value))
    declarations.set(name, isRecord(old) && "start" in old && !("value" in value) ? { ...old, ...value } : value);
  else declarations.set(name, withValue(old, convert(name, value, currentValue(old))));
}

function fix(declarations: Declarations, name: string, value: unknown): void {
  const whole = TARGET.exec(name)?.groups?.name ?? name;
  if (!declarations.has(name) && declarations.has(whole)) {
    refuseModel(`"${name}" cannot be fixed alone. Fix the whole of "${whole}".`);
  }
  const old = lookUp(declarations, "fix", name);
  const fixed = convert(name, value, currentValue(old));
  // Bounds and wholeness still hold, since the model may rely on them.
  readParameter(name, withValue(old, fixed));
  declarations.set(name, fixed);
}

function currentValue(declared: unknown): unknown {
  return isRecord(declared) ? (declared.start ?? declared.value) : declared;
}

function withValue(declared: unknown, value: unknown): unknown {
  if (!isRecord(declared)) return value;
  if (!("start" in declared)) return { ...declared, value };
  const { start, sum } = declared;
  if (sum === undefined || !isList(start) || !isList(value) || start.length === value.length) {
    return { ...declared, start: value };
  }
  // The old total was meant for the old length, so a vector of another length brings its own.
  return { ...declared, start: value, sum: Array.from(value, Number).reduce((a, b) => a + b, 0) };
}

function withElement(name: string, declared: unknown, element: number, value: unknown): unknown {
  const list = currentValue(declared);
  if (!isList(list) || element >= list.length) {
    refuseModel(`Parameter "${name}" has no element ${element}: it is ${showValue(list)}. Elements count from 0.`);
  }
  return withValue(declared, Array.from(list).with(element, convert(`${name}[${element}]`, value, list[element])));
}

function withField(name: string, declared: unknown, field: string, value: unknown): unknown {
  // A standard error makes a fixed number an uncertain input.
  if (typeof declared === "number" && field === "stderr") return withField(name, { value: declared }, field, value);
  if (!isRecord(declared)) refuseModel(`Parameter "${name}" is fixed, so it has no "${field}" to set.`);
  const fields = fieldsOf(declared);
  if (!fields.includes(field)) refuseModel(`Parameter "${name}" has no "${field}". ${suggestName(field, fields)}`);
  if ("choices" in declared) return { ...declared, [field]: convert(`${name}.${field}`, value, declared[field]) };
  return { ...declared, [field]: typeof value === "string" ? parse(value, isList(declared.start)) : value };
}

/** Brings a value to the kind of the one that it replaces. */
function convert(label: string, value: unknown, old: unknown): unknown {
  if (typeof old === "string" && typeof value !== "object") return String(value);
  if (isList(old) && typeof old[0] === "string" && typeof value === "string" && !value.trim().startsWith("["))
    return value.split(",").map((text) => text.trim());
  const parsed = typeof value === "string" ? parse(value, isList(old)) : value;
  if (isList(old) && isList(parsed)) {
    const wantsNumbers = old.length > 0 && Array.from(old).every((item) => typeof item === "number");
    if (!wantsNumbers || Array.from(parsed).every((item) => typeof item === "number" && !Number.isNaN(item)))
      return parsed;
  } else if (isList(old) ? typeof parsed === typeof old[0] : typeof parsed === typeof old) {
    return isList(old) ? [parsed] : parsed;
  }
  const kind = isList(old) ? "a list" : typeof old === "boolean" ? "true or false" : `a ${typeof old}`;
  return refuseModel(`Parameter "${label}" takes ${kind}, like ${showValue(old)}, but was given ${showValue(value)}.`);
}

function parse(text: string, mayBeList: boolean): unknown {
  if (text.trim() !== "" && !Number.isNaN(Number(text))) return Number(text);
  try {
    return JSON.parse(text);
  } catch {
    if (!(mayBeList && text.includes(","))) return text;
    return text
      .replace(/^\s*\[|\]\s*$/g, "")
      .split(",")
      .map((item) => parse(item.trim(), false));
  }
}

import type { Label, Labels } from "../model/labels.ts";
import { suggestName } from "../nearest-name.ts";
import { isRecord, showValue } from "../show-value.ts";
import { isLiteral, refuseModel } from "./check-fields.ts";
import type { Problem } from "./problem.ts";

const FIELDS = ["label", "unit"];
const FORM = `{ label: "Mean wait", unit: "min" }`;

function readLabel(name: string, given: unknown): Label {
  if (!isRecord(given)) refuseModel(`The label of "${name}" must be like ${FORM}, but it is ${showValue(given)}.`);
  const fields = Object.entries(given).filter(([, text]) => text !== undefined);
  for (const [field, text] of fields) {
    if (!FIELDS.includes(field))
      refuseModel(`The label of "${name}" has no field "${field}". ${suggestName(field, FIELDS)}`);
    if (typeof text !== "string") refuseModel(`The ${field} of "${name}" must be text, but it is ${showValue(text)}.`);
  }
  return Object.fromEntries(fields);
}

/** A model's `labels` as plain data. A helper method or a class's own data of that name is left alone. */
export function readLabels(model: Readonly<Record<string, unknown>>): Labels | undefined {
  const { labels } = model;
  if (labels === undefined || typeof labels === "function") return undefined;
  if (!isLiteral(model) && !(isRecord(labels) && Object.values(labels).every(isRecord))) return undefined;
  if (!isRecord(labels))
    refuseModel(`The model's "labels" must be like { wait: ${FORM} }, but it is ${showValue(labels)}.`);
  const given = Object.entries(labels).filter(([, label]) => label !== undefined);
  return Object.fromEntries(given.map(([name, label]) => [name, readLabel(name, label)]));
}

/** `set` may change the length of a list, so any position will do. */
const anyPosition = (name: string): string => name.replace(/\[\d+\]/g, "[0]");

/** `north`, `north.wait` and `north.wait[0]`, from the last of these. */
const holdersOf = (name: string): string[] =>
  Array.from(name.matchAll(/(?<=.)(?=[.[]|$)/gs), ({ index }) => name.slice(0, index));

/** Refuses a label that names nothing. `leaves` are the names of the results and constraints, which a call has shown. */
export function checkLabelNames({ labels, parametersAt, start }: Problem, leaves: readonly string[]): void {
  if (!labels) return;
  const parameters = Object.entries(parametersAt(start)).map(([name, value]) =>
    typeof value === "object" ? `${name}[0]` : name,
  );
  const names = [...parameters, ...leaves.map((name) => anyPosition(name) || "result"), "objective"];
  const known = new Set([...new Set(names)].flatMap(holdersOf));
  const unknown = Object.keys(labels).find((name) => !known.has(anyPosition(name)));
  if (unknown === undefined) return;
  const suggestion = suggestName(
    unknown,
    [...known].filter((name) => !name.endsWith("]")),
  );
  refuseModel(`The model labels "${unknown}", which is no parameter, result, constraint or "objective". ${suggestion}`);
}

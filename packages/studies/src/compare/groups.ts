import { isList, type Problem } from "@monro/simulation";
import type { Design } from "./designs.ts";

/** Designs that share one compiled model, and differ in its theta alone. */
export interface Group {
  readonly designs: readonly Design[];
  /** The `set` that gives the first one's values, and frees the parameters in which the others differ. */
  readonly set: Readonly<Record<string, unknown>>;
}

/**
 * Up to so many settings of the fixed parameters are each compiled apart, and may each return results of their own
 * shape. A thread keeps 32 compiled models, and compiling one takes longer than a first round of most models does.
 */
const MOST_COMPILED = 24;

const itemsOf = (value: unknown): unknown[] => (isList(value) ? Array.from(value) : [value]);
const textOf = (value: unknown): string =>
  JSON.stringify(itemsOf(value), (_, item) => (typeof item === "number" ? String(item) : item));

/** Whether a value can be part of theta: numbers, or texts as choices. */
function canBeFree(value: unknown): boolean {
  const items = itemsOf(value);
  return items.length > 0 && (items.every(Number.isFinite) || items.every((item) => typeof item === "string"));
}

/** The declaration that takes all these values. */
function declarationOf(values: readonly unknown[]): object {
  const items = [...new Set(values.flatMap(itemsOf))];
  if (typeof items[0] === "string") return { choices: items, start: values[0] };
  const sorted = (items as number[]).sort((a, b) => a - b);
  return {
    start: values[0],
    min: sorted[0],
    max: sorted.at(-1),
    integer: items.every(Number.isInteger),
    sum: undefined,
  };
}

function groupsBy(designs: readonly Design[], isFreed: (name: string, value: unknown) => boolean): Design[][] {
  const groups = new Map<string, Design[]>();
  for (const design of designs) {
    const parts = Object.entries(design.values).map(([name, value]) =>
      isFreed(name, value) ? itemsOf(value).length : textOf(value),
    );
    const key = JSON.stringify(parts);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(design);
  }
  return [...groups.values()];
}

/** Sorts designs into as few compiled models as is safe or, where they are many, as is possible. */
export function groupsOf(problem: Problem, designs: readonly Design[]): Group[] {
  const free = new Set(problem.coordinates.map(({ parameter }) => parameter));
  const byFixed = groupsBy(designs, (name) => free.has(name));
  const groups = byFixed.length <= MOST_COMPILED ? byFixed : groupsBy(designs, (_, value) => canBeFree(value));
  return groups.map((members) => {
    const set = Object.entries(members[0]!.values).map(([name, own]) => {
      const values = members.map(({ p }) => p[name]);
      return [name, new Set(values.map(textOf)).size > 1 ? declarationOf(values) : own];
    });
    return { designs: members, set: Object.fromEntries(set) };
  });
}

/** A design's place in the theta of its group's model. */
export function thetaOf({ coordinates }: Problem, { p }: Design): number[] {
  return coordinates.map(({ parameter, element = 0, choices }) => {
    const item = itemsOf(p[parameter])[element];
    return choices ? choices.indexOf(item as string) : (item as number);
  });
}

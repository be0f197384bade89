import { MonroError, showValue, suggestName } from "@monro/simulation";
import type { Range, Theta } from "../estimator.ts";
import { type Region, scaleOf } from "../geometry/region.ts";
import type { Vector } from "../geometry/vectors.ts";

export type Bounds = Readonly<Record<string, Range | readonly [min: number, max: number] | undefined>>;

interface Slot {
  readonly name: string;
  readonly offset: number;
  /** Unset for a plain number. */
  readonly length: number | undefined;
}

/** A record one level deep, or any other value, for a message. */
export function showRecord(record: unknown): string {
  if (typeof record !== "object" || record === null || Array.isArray(record)) return showValue(record);
  const fields = Object.entries(record).map(([name, value]) => `${name}: ${showValue(value)}`);
  return `{ ${fields.join(", ")} }`;
}

function refuse(problem: string): never {
  throw new MonroError("input", `robbinsMonro: ${problem}`);
}

/** Converts between records of parameters and the flat vectors that gain rules see. */
export class Layout {
  readonly start: Vector;
  private readonly slots: Slot[] = [];
  /** Copied for each gradient. A copy of a start of whole numbers would first have to be converted to doubles. */
  private readonly blank: Vector;

  constructor(start: Theta) {
    const flat: number[] = [];
    for (const [name, value] of Object.entries(start ?? {})) {
      const numbers = [value].flat();
      if (!numbers.every(Number.isFinite)) {
        refuse(`start.${name} must be a finite number or an array of them, but is ${showValue(value)}.`);
      }
      this.slots.push({ name, offset: flat.length, length: typeof value === "number" ? undefined : value.length });
      flat.push(...numbers);
    }
    if (flat.length === 0) refuse("start must give at least one parameter, as in { start: { x: 1 } }.");
    this.start = flat;
    this.blank = Array.from(flat, () => Number.NaN);
  }

  record(flat: Vector): Theta {
    const record: Record<string, number | Vector> = {};
    for (const { name, offset, length } of this.slots) {
      record[name] = length === undefined ? flat[offset]! : flat.slice(offset, offset + length);
    }
    return record;
  }

  /** sign × gradient as a vector; `undefined` unless it has a finite number for each coordinate. */
  flatten(gradient: Theta | undefined, sign: number): Vector | undefined {
    const flat = this.blank.slice();
    for (const { name, offset, length } of this.slots) {
      const slopes = gradient?.[name];
      if (length === undefined) {
        if (!Number.isFinite(slopes)) return undefined;
        flat[offset] = sign * (slopes as number);
      } else {
        if (typeof slopes !== "object" || slopes?.length !== length || !slopes.every(Number.isFinite)) return undefined;
        for (let element = 0; element < length; element++) flat[offset + element] = sign * slopes[element]!;
      }
    }
    return flat;
  }

  requireNames(bounds: Bounds): void {
    const names = this.slots.map(({ name }) => name);
    const stray = Object.keys(bounds).find((name) => !names.includes(name));
    if (stray) refuse(`bounds.${stray} names no parameter of the start. ${suggestName(stray, names)}`);
  }

  region(bounds: Bounds, sums: Readonly<Record<string, number>>): Region {
    const [lower, upper] = [[] as number[], [] as number[]];
    for (const { name, length = 1 } of this.slots) {
      const given = bounds[name] ?? {};
      const { min = -Infinity, max = Infinity } = "length" in given ? { min: given[0], max: given[1] } : given;
      for (let element = 0; element < length; element++) {
        const [low, high] = [min, max].map((end) => (typeof end === "number" ? end : end?.[element])) as [
          number,
          number,
        ];
        if (!(low <= high)) refuse(`bounds.${name} must have a min at most its max, but is ${showRecord(given)}.`);
        lower.push(low);
        upper.push(high);
      }
    }
    const summed = this.slots.filter(({ name }) => Object.hasOwn(sums, name));
    return {
      lower,
      upper,
      scale: this.start.map((start, i) => scaleOf(start, lower[i]!, upper[i]!)),
      sums: summed.map(({ name, offset, length = 1 }) => ({
        coordinates: Array.from({ length }, (_, element) => offset + element),
        total: sums[name]!,
      })),
      limits: [],
    };
  }
}

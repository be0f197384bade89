import { MonroError, type Overrides, type Problem, showValue, suggestName } from "@monro/simulation";
import { refuseOption } from "../run/run-options.ts";
import type { WhatifOptions } from "./whatif-contract.ts";

/** The parameter of a curve and its points. */
export interface Varied {
  readonly label: string;
  readonly points: readonly number[];
  /** The parameter's value or start in the model. */
  readonly own: number;
  /** The user's overrides, and those that free the parameter and hold the others. */
  readonly overrides: Overrides;
}

const USUAL_POINTS = 21;
/** Each point that is tuned costs a whole search. */
const RETUNED_POINTS = 11;
const MOST_POINTS = 1001;
const RANGE = /^(?<label>[^=]+)=(?<low>[^:]*\S[^:]*):(?<high>[^:]*\S[^:]*)$/;

function refuse(message: string): never {
  throw new MonroError("input", message);
}

function rangeOf(vary: WhatifOptions["vary"]): readonly [label: string, low: number, high: number] {
  const text = typeof vary === "string" ? RANGE.exec(vary)?.groups : undefined;
  const entries = typeof vary === "object" && vary !== null ? Object.entries(vary) : [];
  const [label, ends] = text ? [text.label!.trim(), [Number(text.low), Number(text.high)]] : (entries[0] ?? []);
  if (
    label === undefined ||
    entries.length > 1 ||
    !Array.isArray(ends) ||
    ends.length !== 2 ||
    !ends.every(Number.isFinite)
  ) {
    refuse(
      `The option vary must name one parameter and its range, such as "service=0.3:0.7", but is ${showValue(vary)}.`,
    );
  }
  const [low, high] = ends as [number, number];
  if (!(low < high)) refuse(`The range of ${label} must rise, but runs from ${low} to ${high}.`);
  return [label, low, high];
}

function pointsOf(low: number, high: number, whole: boolean, count: number): number[] {
  if (!(Number.isInteger(count) && count >= 2 && count <= MOST_POINTS)) {
    refuseOption("points", `a whole number from 2 to ${MOST_POINTS}`, count);
  }
  const points = Array.from({ length: count }, (_, at) => {
    if (at === 0 || at === count - 1) return at === 0 ? low : high;
    const point = low + ((high - low) * at) / (count - 1);
    // So that 0.3 is not 0.30000000000000004, nor 0 a speck.
    return whole ? Math.round(point) : Math.abs(point) < 1e-12 * (high - low) ? 0 : Number(point.toPrecision(14));
  });
  return [...new Set(points)];
}

/** The declaration that frees a fixed number or an input over a range. */
function freed(problem: Problem, label: string, low: number, high: number): object {
  const values = problem.parametersAt(problem.start);
  const value = Object.hasOwn(values, label) ? values[label] : undefined;
  if (typeof value === "number") return { start: value, min: Math.min(low, value), max: Math.max(high, value) };
  const numbers = Object.keys(values).filter((name) => typeof values[name] === "number");
  const labels = [...new Set([...problem.coordinates.map((coordinate) => coordinate.label), ...numbers])];
  return refuse(
    `Only a number, or an element of a free vector, can be varied, and "${label}" is neither. ${suggestName(label, labels)}`,
  );
}

/** Checks what is to be varied against the model. */
export function variedOf(problem: Problem, options: WhatifOptions): Varied {
  const [label, low, high] = rangeOf(options.vary);
  const free = problem.coordinates.filter(({ kind }) => kind !== "input");
  const own = free.find((coordinate) => coordinate.label === label);
  if (own?.choices)
    refuse(`${label} is a choice among texts, so it has no range. Use compare, with a design for each.`);
  if (own && (low < own.min || high > own.max)) {
    const wider = `${own.parameter}.${low < own.min ? `min=${low}` : `max=${high}`}`;
    refuse(
      `The range ${low}:${high} leaves the bounds of ${label}, ${own.min} to ${own.max}. If the model can run there, set ${wider}.`,
    );
  }
  if (own && problem.sums.some(({ coordinates }) => coordinates.includes(problem.coordinates.indexOf(own)))) {
    refuse(`${label} cannot vary alone, since the total of ${own.parameter} is fixed.`);
  }
  const whole = own?.kind === "integer";
  if (whole && !(Number.isInteger(low) && Number.isInteger(high)))
    refuse(`${label} is a whole number, so its range cannot be ${low}:${high}.`);

  if (options.retune && own?.element !== undefined)
    refuse(`With retune, ${label} cannot be held while the rest of ${own.parameter} is tuned. Vary a single number.`);
  if (options.retune && free.every((coordinate) => coordinate === own))
    refuse(`There is nothing to retune, as the model has no other free parameter than those held. Leave out retune.`);

  const starts = problem.byParameter(problem.withTexts(free.map(({ start }) => start)));
  const fix = Object.entries({ ...starts, ...options.fix }).filter(([name]) => name !== (own?.parameter ?? label));
  const set = own ? options.set : { ...options.set, [label]: freed(problem, label, low, high) };
  return {
    label,
    points: pointsOf(low, high, whole, options.points ?? (options.retune ? RETUNED_POINTS : USUAL_POINTS)),
    own: own?.start ?? (problem.parametersAt(problem.start)[label] as number),
    overrides: { set, fix: Object.fromEntries(fix) },
  };
}

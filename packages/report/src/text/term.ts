import type { Estimate } from "@monro/statistics";
import type { Labels } from "@monro/studies";
import { formatNumber, formatSetting, roundToError } from "../numbers.ts";
import { estimateCells } from "./layout.ts";

/** An interval narrower than this share of its value is what rounding leaves of an exact number or slope. */
const ROUNDING = 1e-8;

/** One number of a model, in the words and the unit that its reader knows. */
export class Term {
  readonly label: string;
  readonly unit: string;
  /** What follows each number in a table. Only shares have one. */
  readonly #suffix: string;

  constructor(label: string, unit = "", suffix = unit === "%" ? "%" : "") {
    this.label = label;
    this.unit = unit;
    this.#suffix = suffix;
  }

  /** For a row or a column. */
  get heading(): string {
    return this.unit === "%" ? this.label : this.axis;
  }

  /** For a plot, whose numbers are bare. */
  get axis(): string {
    return this.unit ? `${this.label} (${this.unit})` : this.label;
  }

  /** A change in this number. That of a share is in percentage points. */
  change(label = this.label): Term {
    return new Term(label, this.unit, this.unit === "%" ? " points" : "");
  }

  /** As it is shown and plotted. */
  scaled(value: number): number {
    return this.unit === "%" ? Number((100 * value).toPrecision(15)) : value;
  }

  scaledEstimate({ value, stderr, interval: [low, high] }: Estimate): Estimate {
    const isExact = high - low <= ROUNDING * Math.abs(value);
    const [from, to] = isExact ? [value, value] : [low, high];
    return { value: this.scaled(value), stderr: this.scaled(stderr), interval: [this.scaled(from), this.scaled(to)] };
  }

  number(value: number, digits?: number): string {
    return formatNumber(this.scaled(value), digits) + this.#suffix;
  }

  /** The value, then the interval. */
  cells(estimate: Estimate): [string, string] {
    const shown = this.scaledEstimate(estimate);
    const [value, interval] = estimateCells(shown, this.#suffix);
    if (interval !== "–" && [shown.value, ...shown.interval].every(Number.isInteger))
      return [this.number(estimate.value), estimate.interval.map((end) => this.number(end)).join(" to ")];
    const isWhole = Number.isInteger(shown.value) && (shown.value !== 0 || interval === "–");
    return [isWhole ? this.number(estimate.value) : value, interval];
  }

  /** The same for a value that the reader will copy into a decision. */
  settingCells(estimate: Estimate): [string, string] {
    const interval = estimate.interval.map((end) => this.scaled(end)) as [number, number];
    const { stderr } = estimate;
    const value = formatSetting({ value: this.scaled(estimate.value), stderr, interval });
    return [value + this.#suffix, this.cells(estimate)[1]];
  }

  /** In one cell: `4.52 ± 0.25`. */
  brief(estimate: Estimate): string {
    const { interval } = this.scaledEstimate(estimate);
    const half = (interval[1] - interval[0]) / 2;
    if (!Number.isFinite(half)) return "unknown";
    const margin = roundToError({ value: half, stderr: 0, interval: [0, 2 * half] }).value;
    return this.cells(estimate)[0] + (half > 0 ? ` ± ${margin}` : "");
  }

  /** A cell's text with its unit, for a sentence. A currency sign goes first: `-$395 an hour`. */
  amount(text: string): string {
    if (this.unit === "" || this.unit === "%") return text;
    const [, sign, rest] = /^(\p{Sc})((?!\p{L}).*)$/su.exec(this.unit) ?? [];
    return sign ? text.replace(/^-?/, (minus) => minus + sign) + rest : `${text} ${this.unit}`;
  }

  /** `3.20 min (95% interval: 3.05 to 3.35)` */
  inWords(estimate: Estimate): string {
    const [value, interval] = this.cells(estimate);
    return this.amount(value) + (interval === "–" ? "" : ` (95% interval: ${interval})`);
  }
}

/** What a result needs to be shown in its model's words. */
export interface Labelled {
  readonly labels?: Labels;
}

/** A field of the label of `name`, or else of the nearest list or record that holds it, with the rest of the name. */
function inherited(labels: Labels, name: string, field: "label" | "unit"): [text: string, rest: string] | undefined {
  const ends = Array.from(name.matchAll(/[.[]|$/g), ({ index }) => index);
  const end = ends.findLast((at) => labels[name.slice(0, at)]?.[field]);
  return end === undefined ? undefined : [labels[name.slice(0, end)]![field]!, name.slice(end)];
}

export function hasLabel({ labels = {} }: Labelled, name: string): boolean {
  return inherited(labels, name, "label") !== undefined;
}

/** The term for a parameter, a result, a constraint or a part of one. The empty name is that of a lone result. */
export function termOf({ labels = {} }: Labelled, given: string, unlabelled = given || "result"): Term {
  const name = given || "result";
  const [label, rest] = inherited(labels, name, "label") ?? [unlabelled, ""];
  return new Term(label + rest.replace(/^\./, ": ").replace(/^\[/, " ["), inherited(labels, name, "unit")?.[0]);
}

export function objectiveOf(result: Labelled, unlabelled = "Objective"): Term {
  return termOf(result, "objective", unlabelled);
}

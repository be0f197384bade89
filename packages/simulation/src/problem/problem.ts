import type { Labels } from "../model/labels.ts";
import type { Random } from "../random/random.ts";

/** What a model's functions get as `p`. */
export type ParameterValues = Readonly<Record<string, unknown>>;

/** A checked model, with the user's types erased. Call its functions as methods: they may use `this`. */
export interface CheckedModel {
  simulate?(p: ParameterValues, random: Random): unknown;
  initial?(p: ParameterValues, random: Random): unknown;
  step?(state: unknown, p: ParameterValues, random: Random): unknown;
  regenerates?(state: unknown): unknown;
  objective?(mean: unknown, p: ParameterValues, law: unknown): unknown;
  constraints?(mean: unknown, p: ParameterValues, law: unknown): unknown;
}

/** One number of theta: a free parameter, an element of a free vector, or an input with a standard error. */
export interface Coordinate {
  readonly parameter: string;
  /** The position within a vector. */
  readonly element: number | undefined;
  /** For messages: `rates[2]`. */
  readonly label: string;
  readonly kind: "continuous" | "integer" | "input";
  readonly start: number;
  readonly min: number;
  readonly max: number;
  /** For a choice: its texts. It is then an integer, the position of one of them. */
  readonly choices?: readonly string[];
}

/** The user's changes to a model's parameters. */
export interface Overrides {
  /** New fixed values or starts. */
  readonly set?: Readonly<Record<string, unknown>> | undefined;
  /** Free parameters to hold fixed. */
  readonly fix?: Readonly<Record<string, unknown>> | undefined;
}

/** A model whose varying parameters are laid out as one flat vector, theta. */
export interface Problem {
  readonly model: CheckedModel;
  /** The continuous coordinates, then the integers, then the inputs. */
  readonly coordinates: readonly Coordinate[];
  /** Theta with every coordinate at its start. */
  readonly start: readonly number[];
  /** The number of continuous coordinates. Derivatives are taken with respect to these alone. */
  readonly dimension: number;
  /** Groups of coordinates whose total is fixed. */
  readonly sums: readonly { readonly coordinates: readonly number[]; readonly total: number }[];
  /** The covariance of the inputs' errors, in the order of their coordinates. */
  readonly inputCovariance: readonly (readonly number[])[];
  readonly goal: "minimize" | "maximize";
  readonly longRun: boolean;
  readonly repeatable: boolean;
  readonly labels: Labels | undefined;
  /** A new `p` for this theta, fixed parameters included. */
  parametersAt(theta: ArrayLike<number>): ParameterValues;
  /** Theta with the position of each choice, which must be a plain number, replaced by its text. */
  withTexts<Item>(theta: ArrayLike<Item>): (Item | string)[];
  /** For messages: `service = 0.5, price = 1`. */
  describe(theta: ArrayLike<number>): string;
  /** Groups one item for each of the leading coordinates by parameter, in an array for a vector. */
  byParameter<Item>(items: readonly Item[]): Record<string, Item | Item[]>;
}

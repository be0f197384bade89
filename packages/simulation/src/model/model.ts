import type { Random } from "../random/random.ts";
import type { Label, LabelName, Labels } from "./labels.ts";
import type { Pooled } from "./pooled.ts";

/** A number, or a vector of them, for monro to tune. */
export interface FreeParameter {
  /** Where the search begins. An array makes the parameter a vector. */
  readonly start: number | readonly number[];
  /** Included, and −∞ unless given. For a vector, one bound for all elements or one for each. */
  readonly min?: number | readonly number[];
  /** Included, and ∞ unless given. */
  readonly max?: number | readonly number[];
  /** Keeps it whole. */
  readonly integer?: boolean;
  /** Fixes the total of a vector. */
  readonly sum?: number;
}

/** One of several texts, or a vector of them, for monro to choose. */
export interface ChoiceParameter {
  /** The texts that it may be. Their order means nothing. */
  readonly choices: readonly string[];
  /** The one that the search begins with. An array makes the parameter a vector. */
  readonly start: string | readonly string[];
}

/** What `tune` found of a choice. */
export interface Chosen {
  /** The best guess. */
  readonly value: string;
  /** Those that have not been ruled out, the best guess first. They hold the best 95 times in 100. */
  readonly contenders: readonly string[];
}

/** A number that is known only so well. Its error widens the intervals of a result. */
export interface InputParameter {
  /** The best guess. */
  readonly value: number;
  /** Its standard error. */
  readonly stderr: number;
}

/** A number, array, string or boolean is fixed. */
export type Parameter =
  number | string | boolean | ArrayLike<unknown> | FreeParameter | ChoiceParameter | InputParameter;

/** A model's `parameters`. */
export type ParameterDeclarations = Readonly<Record<string, Parameter>>;

/** What is not known of a bare `Model`. */
// biome-ignore lint/suspicious/noExplicitAny: it stands for every model, whatever its parameters and state
type Untyped = any;

/** The type of a fixed parameter, which `set` may give any value of its kind. */
type Widened<Value> = Value extends number
  ? number
  : Value extends boolean
    ? boolean
    : Value extends string
      ? string
      : Value;

/** The type in `p` of one declared parameter. */
type ValueOf<Declared> = Declared extends { readonly start: infer Start }
  ? Start extends number
    ? number
    : Start extends string
      ? string
      : Start extends readonly string[]
        ? readonly string[]
        : readonly number[]
  : Declared extends InputParameter
    ? number
    : Widened<Declared>;

/** What a model's functions get as `p`: a plain value for each parameter. */
export type ValuesOf<Declared> = {
  readonly [Name in keyof Declared]: string extends Name ? Untyped : ValueOf<Declared[Name]>;
};

/** What one replication or step returns: a number, a pooled result, or lists and records of these. */
export type Outcome = number | object;

/** The expectation of an outcome, in the outcome's shape. */
export type MeanOf<Returned> = InShapeOf<Returned, number>;

/** The distribution of a result: over replications, over the steps of a long run, or over pooled observations. */
export interface ResultLaw {
  /** The least value that at least a share `level` of the observations do not exceed. `level` is between 0 and 1. */
  quantile(level: number): number;
  /** The mean of the highest `1 - level` of the observations: the conditional value at risk. */
  tailMean(level: number): number;
  /** The share of the observations that are greater than `x`. */
  shareAbove(x: number): number;
}

/** `any` stays `any`, so that a bare `Model` takes every objective. */
type LawOf<Returned> = 0 extends 1 & Returned ? Returned : InShapeOf<Returned, ResultLaw>;

/** One item in the place of each number and of each pooled result. */
type InShapeOf<Returned, Item> = 0 extends 1 & Returned
  ? Item
  : Returned extends number | Pooled
    ? Item
    : Returned extends ArrayBufferView
      ? Item[]
      : Returned extends object
        ? { -readonly [Name in keyof Returned]: InShapeOf<Returned[Name], Item> }
        : Item;

/** A random simulation, and which of its numbers are free. It has either `simulate`, or `initial` and `step`. */
export interface Model<Declared = ParameterDeclarations, Returned = Untyped, State = Untyped, Limits = Untyped> {
  /** The model's numbers, by name. Its functions get their values as `p`. */
  readonly parameters: Declared;
  /** The covariances of the inputs' errors, which are otherwise independent. Each pair need be given only once. */
  readonly covariance?: Readonly<Record<string, Readonly<Record<string, number>>>>;
  /** One replication. */
  simulate?(p: ValuesOf<Declared>, random: Random): Returned | Promise<Returned>;
  /** The state from which a long run starts. */
  initial?(p: ValuesOf<Declared>, random: Random): State;
  /** Changes the state. For a time average, return an area and a time, and divide their means in `objective`. */
  step?(state: State, p: ValuesOf<Declared>, random: Random): Returned;
  /** True when the process starts afresh from the state that a step left. */
  regenerates?(state: State): boolean;
  /** What to optimize, from the mean per replication or per step. Optional where a number is returned. */
  objective?(mean: Averaged<Returned>, p: ValuesOf<Declared>, law?: LawOf<Returned>): number;
  /** Numbers that must each be at most 0, in a record or a list. These may be nested. */
  constraints?(mean: Averaged<Returned>, p: ValuesOf<Declared>, law?: LawOf<Returned>): Limits;
  /** `"minimize"` unless given. */
  readonly goal?: "minimize" | "maximize";
  /** `false` for a system whose randomness monro does not control. */
  readonly repeatable?: boolean;
  /** How a parameter, a result, a constraint or `objective` is shown in text and reports. */
  readonly labels?: Labels;
}

/** A model as `defineModel` takes it. monro always passes `law`; a program that calls these functions itself need not. */
export interface ModelDefinition<Declared, Returned, State, Limits> extends Model<Declared, Returned, State, Limits> {
  /** What to optimize, from the mean of each result and from its `law`. Optional where a number is returned. */
  objective?(mean: Averaged<Returned>, p: ValuesOf<Declared>, law: LawOf<Returned>): number;
  /** Numbers that must each be at most 0, in a record or a list. These may be nested. */
  constraints?(mean: Averaged<Returned>, p: ValuesOf<Declared>, law: LawOf<Returned>): Limits;
  /** How a parameter, a result, a constraint or `objective` is shown in text and reports. */
  readonly labels?: NoInfer<{ readonly [Name in LabelName<Declared, Returned, Limits>]?: Label }>;
}

/** `any` stays `any`, so that a bare `Model` takes every objective. */
type Averaged<Returned> = 0 extends 1 & Returned ? Returned : MeanOf<Returned>;

/** One item for each free parameter of a model, or an array of them for a vector. A URL gives a loose record. A choice gets `ForChoice`. */
export type ByFreeParameter<Subject, Item, ForChoice = Item> = Subject extends { readonly parameters: infer Declared }
  ? string extends keyof Declared
    ? Record<string, Item | Item[]>
    : {
        -readonly [Name in keyof Declared as Declared[Name] extends { readonly start: unknown }
          ? Name
          : never]: Declared[Name] extends { readonly start: number }
          ? Item
          : Declared[Name] extends { readonly start: string }
            ? ForChoice
            : Declared[Name] extends { readonly choices: unknown }
              ? ForChoice[]
              : Item[];
      }
  : Record<string, Item | Item[]>;

/** One item for each output of a model, in the shape that it returns. */
export type ByOutput<Subject, Item> =
  Subject extends Model<infer _Declared, infer Returned, infer _State>
    ? unknown extends Returned
      ? Item | Record<string, Item>
      : InShapeOf<Returned, Item>
    : Item | Record<string, Item>;

/** One item for each constraint of a model, in the shape that it returns them. A URL gives a loose record. */
export type ByConstraint<Subject, Item> = Subject extends { constraints?(...values: never): infer Limits }
  ? unknown extends Limits
    ? Readonly<Record<string, Item>>
    : Limits extends { readonly [Name in keyof Limits]: number | undefined } & { readonly [Symbol.iterator]?: never }
      ? Readonly<Record<string, Item>>
      : InShapeOf<Limits, Item>
  : Readonly<Record<string, Item>>;

import type { ArrowFunctionExpression, FunctionDeclaration, FunctionExpression } from "acorn";
import type { SourceFunction } from "../../source/source-function.ts";
import type { Operand, Place, Variable } from "../ir/expression.ts";
import type { Statement } from "../ir/statement.ts";
import type { Origin } from "./binding-times.ts";
import type { Field, Form, Part, Shape, Singleton } from "./forms.ts";

/** Known when compiling: a primitive, or an object or function from outside the model, which may only be read. */
export interface Constant {
  readonly kind: "constant";
  readonly value: unknown;
}

export type ScalarType = "number" | "boolean";

/** A number or boolean known only when running. Its variable keeps its value for as long as this is in use. */
export interface Scalar {
  readonly kind: "scalar";
  readonly type: ScalarType;
  readonly variable: Variable;
}

/** Where and when the model made an object. */
export interface Birth {
  readonly origin: Origin;
  /** Within this it may still gain members, or move to the heap. */
  readonly region: number;
  readonly round: symbol | undefined;
  readonly singleton: Singleton | undefined;
}

/**
 * What the model's objects share. One exists only when compiling, and the program holds nothing but its numbers, until
 * it is stored where the compiler cannot follow it. It then moves to the heap, and what is loaded back has no birth.
 */
interface Whereabouts {
  readonly birth?: Birth;
  heap?: { readonly shape: Shape; readonly address: Variable };
}

export interface RecordValue extends Whereabouts {
  readonly kind: "record";
  readonly fields: Map<string, Cell>;
  /** That of its class. */
  readonly prototype: object | undefined;
  /** It is the parameters. */
  readonly isFrozen: boolean;
  /** Its fields are not just its keys: some are getters, or may be gained only later. */
  isIrregular: boolean;
}

interface ArrayValue extends Whereabouts {
  /** A Float64Array, as opposed to an Array. */
  readonly typed: boolean;
  readonly isFrozen: boolean;
}

/** An array whose length is known when compiling. */
export interface List extends ArrayValue {
  readonly kind: "list";
  readonly items: Cell[];
  /** It shares cells with another, through `subarray`. */
  isViewed?: boolean;
}

/** An array of any length. Its items lie in a block of the heap, in a ring of `mask + 1` that begins at `head`. */
export interface Queue extends ArrayValue {
  readonly kind: "queue";
  readonly shape: Shape;
  words: Readonly<Record<"block" | "mask" | "head" | "length", Place>>;
}

/** What a `function*` returns. Its fields are its arguments and the function. */
export interface Generator extends Whereabouts {
  readonly kind: "generator";
  readonly node: FunctionNode;
  readonly fields: Map<string, Cell>;
  /** Its body has been written in place. */
  isConsumed?: boolean;
}

/** The variables of a block or function. `this` is one of them. */
export interface Scope extends Whereabouts {
  readonly kind: "scope";
  readonly source: SourceFunction;
  readonly parent?: Scope | undefined;
  readonly cells: Map<string, Cell>;
  /** Writes a `yield` of the generator whose scope this is, and gives what is sent back. */
  readonly pause?: (value: Value) => Value;
  /** Writes the `super(…)` of the constructor whose scope this is. */
  readonly callSuper?: (args: readonly Value[]) => undefined;
}

export type Made = RecordValue | List | Queue | Generator | Scope;

/**
 * A text that is known only when running. It can be passed on, but not used, unless it is a number between two fixed
 * texts, as a key such as `item:${n}` is.
 */
export interface UnknownText {
  readonly kind: "text";
  readonly number?: Operand;
  /** The texts before and after the number. Unset for the result of `toFixed`, which can only be read back. */
  readonly around?: readonly [string, string];
}

export type FunctionNode = FunctionExpression | ArrowFunctionExpression | FunctionDeclaration;

export interface Closure {
  readonly kind: "closure";
  readonly node: FunctionNode;
  readonly scope: Scope;
}

export interface Stream {
  readonly kind: "stream";
  readonly name: string;
}

/** One of several values that are not all numbers or all booleans. `index` is an int. */
export interface Choice {
  readonly kind: "choice";
  readonly index: Variable;
  readonly options: readonly Value[];
  /** Set where it is an object in the heap, or else missing. The address is then 0. */
  readonly address?: Variable;
}

/** What the compiler knows of a JavaScript value. */
export type Value = Constant | Scalar | Made | UnknownText | Closure | Stream | Choice;

/** The code that made a cell, the cell's name there, and the region where that happened. */
interface CellBirth {
  readonly origin: Origin;
  readonly name: string;
  readonly region: number;
  /** Whether a call of the model, or a chain, comes there only once. */
  readonly isOnce: boolean;
}

/** A variable, field or item whose every assignment the compiler has seen happen. Without a birth it is read-only. */
export interface KnownCell {
  readonly kind: "known";
  birth: CellBirth | undefined;
  value: Value;
  /** For one that will vary: the point of its latest assignment, where its variables are to be set. */
  room?: Statement[];
}

/** One that is assigned on a condition or in a loop, and so is stored in variables of the program. */
export interface VaryingCell {
  readonly kind: "varying";
  readonly form: Form;
  readonly variables: Map<Part, Variable>;
  /** It belongs to no one generator, so none saves it when it pauses. */
  readonly isShared: boolean;
}

/** A field of an object in the heap. */
export interface HeapCell {
  readonly kind: "heap";
  readonly field: Field;
  readonly address: Variable;
}

export type Cell = KnownCell | VaryingCell | HeapCell;

export function readOnly(value: Value): Cell {
  return { kind: "known", birth: undefined, value };
}

export function constant(value: unknown): Constant {
  return { kind: "constant", value };
}

export const nothing = constant(undefined);

/** An item of `new Array(n)`. It reads as `undefined`, but `map` and its kin skip it. */
export const hole = constant(undefined);

/** What lies beyond the end of an array. It reads as `undefined`. */
export const beyond = constant(undefined);

/** What is loaded from where nothing can have been stored yet. No run gets as far as using it. */
export const unborn = constant(undefined);

export function scalar(operand: Operand, type: ScalarType = "number"): Constant | Scalar {
  if (typeof operand === "number") return constant(type === "boolean" ? operand !== 0 : operand);
  return { kind: "scalar", type, variable: operand };
}

export function scalarTypeOf(value: Value): ScalarType | undefined {
  if (value.kind === "scalar") return value.type;
  const type = value.kind === "constant" ? typeof value.value : undefined;
  return type === "number" || type === "boolean" ? type : undefined;
}

/** The float that stands for a value whose `scalarTypeOf` is known. */
export function operandOf(value: Value): Operand {
  return value.kind === "scalar" ? value.variable : Number((value as Constant).value);
}

export function isPrimitive(value: Value): value is Constant {
  return value.kind === "constant" && Object(value.value) !== value.value;
}

export function isNumber(value: Value): boolean {
  return scalarTypeOf(value) === "number";
}

export function isNullish(value: Value): boolean {
  return value.kind === "constant" && (value.value === undefined || value.value === null);
}

export function isUndefined(value: Value): boolean {
  return value.kind === "constant" && value.value === undefined;
}

export function areSame(a: Value, b: Value): boolean {
  if (a.kind === "constant" && b.kind === "constant")
    return Object.is(a.value, b.value) && [hole, beyond, unborn].every((mark) => (a === mark) === (b === mark));
  if (a.kind === "text" && b.kind === "text")
    return a.number === b.number && JSON.stringify(a.around) === JSON.stringify(b.around);
  if ("heap" in a && "heap" in b)
    return a.heap!.address === b.heap!.address && a.heap!.shape.root === b.heap!.shape.root;
  return a.kind === "stream" && b.kind === "stream" ? a.name === b.name : a === b;
}

/** The array that a value is, if it comes from outside the model. */
export function outerArrayOf(value: Value): ArrayLike<unknown> | undefined {
  if (value.kind !== "constant") return undefined;
  const isArray = Array.isArray(value.value) || (ArrayBuffer.isView(value.value) && "length" in value.value);
  return isArray ? (value.value as ArrayLike<unknown>) : undefined;
}

/** What the body of a generator or a constructor can do that no other can. */
export type Powers = Pick<Scope, "pause" | "callSuper">;

/** The code that resumes any generator of one shape, and the variables through which it is called. */
export interface Resumer {
  readonly frame: Variable;
  readonly outcome: Variable;
  readonly sent: Cell;
  readonly yielded: Cell;
  readonly returned: Cell;
  /** Unset while it is being written. */
  code?: Statement[];
  /** The objects that did not exist when it was written. */
  readonly missed: Set<Singleton>;
}

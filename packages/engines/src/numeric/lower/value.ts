import type { ArrowFunctionExpression, FunctionDeclaration, FunctionExpression, Node } from "acorn";
import type { SourceFunction } from "../../source/source-function.ts";
import type { Operand, Table, Variable } from "../ir/expression.ts";
import type { Statement } from "../ir/statement.ts";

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

/** What the model's objects share. Each exists only when compiling: the program holds nothing but its numbers. */
interface Made {
  /** The code that made it. */
  readonly origin: Node;
  /** Where it was made, and so where it may still gain members. Unset if it may never change. */
  region: symbol | undefined;
}

export interface RecordValue extends Made {
  readonly kind: "record";
  readonly fields: Map<string, Cell>;
  /** That of its class. */
  readonly prototype?: object | undefined;
  /** It was read from storage, so it has lost its identity. */
  readonly isCopy?: boolean;
}

export interface List extends Made {
  readonly kind: "list";
  readonly items: Cell[];
  /** A Float64Array, as opposed to an Array. */
  readonly typed: boolean;
}

/** An array whose length changes as the model runs. Its items are stored, in one table for each path of their form. */
export interface Queue {
  readonly kind: "queue";
  readonly origin: Node;
  readonly length: Cell;
  readonly head: Cell;
  readonly tables: Map<string, Table>;
}

/** A text that is known only when running. It can be passed on, but not used. */
interface UnknownText {
  readonly kind: "text";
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
}

/** What the compiler knows of a JavaScript value. */
export type Value = Constant | Scalar | RecordValue | List | Queue | UnknownText | Closure | Stream | Choice;

/** The code that made a cell, the cell's name there, and the region where that happened. */
export interface Birth {
  readonly origin: Node;
  readonly name: string;
  readonly region: symbol;
}

/** A variable, field or item whose every assignment the compiler has seen happen. Without a birth it is read-only. */
export interface KnownCell {
  readonly kind: "known";
  birth: Birth | undefined;
  value: Value;
  /** For one that will vary: the point of its latest assignment, where its variables are to be set. */
  room?: Statement[];
}

/** All that is ever stored in some cells, or in a queue: any of these constants, types and one kind of record. */
export interface Form {
  readonly constants: Value[];
  readonly scalars: ScalarType[];
  record?: { readonly prototype: object | undefined; readonly fields: ReadonlyMap<string, Form> };
}

export function newForm(): Form {
  return { constants: [], scalars: [] };
}

/** One that is assigned on a condition or in a loop, and so is stored in variables of the program. */
export interface VaryingCell {
  readonly kind: "varying";
  readonly form: Form;
  /** By their path in the form. */
  readonly variables: Map<string, Variable>;
}

export type Cell = KnownCell | VaryingCell;

/** The variables of a block or function. `this` is one of them. */
export interface Scope {
  readonly source: SourceFunction;
  readonly parent: Scope | undefined;
  readonly cells: Map<string, Cell>;
}

export function readOnly(value: Value): Cell {
  return { kind: "known", birth: undefined, value };
}

export function constant(value: unknown): Constant {
  return { kind: "constant", value };
}

export const nothing = constant(undefined);

/** An item of `new Array(n)`. It reads as `undefined`, but `map` and its kin skip it. */
export const hole = constant(undefined);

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
    return Object.is(a.value, b.value) && (a === hole) === (b === hole);
  return a.kind === "stream" && b.kind === "stream" ? a.name === b.name : a === b;
}

/** The array that a value is, if it comes from outside the model. */
export function outerArrayOf(value: Value): ArrayLike<unknown> | undefined {
  if (value.kind !== "constant") return undefined;
  const isArray = Array.isArray(value.value) || (ArrayBuffer.isView(value.value) && "length" in value.value);
  return isArray ? (value.value as ArrayLike<unknown>) : undefined;
}

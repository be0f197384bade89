export type NumberType = "float" | "int";

/** A number of the compiled program. The user's numbers and booleans are floats; tests and positions are ints. */
export class Variable {
  static #count = 0;
  readonly kind = "variable";
  /** Only for looking it up quickly. Its value depends on what else has been compiled. */
  readonly id = Variable.#count++;
  readonly type: NumberType;
  /** It depends on theta alone, so it is computed once, in `prepare`. */
  readonly invariant: boolean;
  /** It holds the address of an object, which the collector must then keep. */
  isAddress = false;

  constructor(type: NumberType = "float", invariant = false) {
    this.type = type;
    this.invariant = invariant;
  }
}

export type Operand = number | Variable;

/** Numbers among which the program chooses as it runs. A variable may be in many tables. */
export class Table {
  readonly members: ArrayLike<Operand>;
  readonly variables: readonly Variable[];

  constructor(members: ArrayLike<Operand>) {
    this.members = members;
    this.variables = Array.isArray(members) ? members.filter((member) => member instanceof Variable) : [];
  }
}

export interface Element {
  readonly kind: "element";
  readonly table: Table;
  readonly index: Expression;
}

/** The float at `pointer + offset` in the heap. Both count floats. */
export interface Slot {
  readonly kind: "slot";
  readonly pointer: Expression;
  readonly offset: number;
  /** An int takes the low half of the float's place. */
  readonly type: NumberType;
}

export interface Operation {
  readonly kind: "operation";
  readonly operator: Operator;
  readonly args: readonly Expression[];
}

export type HostFunction = (...args: number[]) => number;

/** A call of a JavaScript function on floats, which has no effect but its result. */
export interface Call {
  readonly kind: "call";
  readonly callee: HostFunction;
  readonly args: readonly Expression[];
}

export type Place = Variable | Element | Slot;
export type Expression = number | Place | Operation | Call;

interface Signature {
  readonly takes: readonly NumberType[];
  readonly gives: NumberType;
  readonly evaluate: HostFunction;
}

const signature = (takes: readonly NumberType[], gives: NumberType) => (evaluate: HostFunction) => ({
  takes,
  gives,
  evaluate,
});
const unary = signature(["float"], "float");
const binary = signature(["float", "float"], "float");
const comparison = signature(["float", "float"], "int");
const onInts = signature(["int", "int"], "int");

export const operators = {
  add: binary((a, b) => a + b),
  subtract: binary((a, b) => a - b),
  multiply: binary((a, b) => a * b),
  divide: binary((a, b) => a / b),
  max: binary(Math.max),
  min: binary(Math.min),
  negate: unary((a) => -a),
  abs: unary(Math.abs),
  sqrt: unary(Math.sqrt),
  floor: unary(Math.floor),
  ceil: unary(Math.ceil),
  trunc: unary(Math.trunc),
  /** The same number, without its derivative. */
  hold: unary((a) => a),
  less: comparison((a, b) => +(a < b)),
  atMost: comparison((a, b) => +(a <= b)),
  equal: comparison((a, b) => +(a === b)),
  not: signature(["int"], "int")((a) => +!a),
  and: onInts((a, b) => a & b),
  or: onInts((a, b) => a | b),
  addInts: onInts((a, b) => a + b),
  subtractInts: onInts((a, b) => a - b),
  multiplyInts: onInts(Math.imul),
  lessInts: onInts((a, b) => +(a < b)),
  equalInts: onInts((a, b) => +(a === b)),
  /** 0 ≤ a < b */
  isBelow: onInts((a, b) => +(a >= 0 && a < b)),
  bitAnd: onInts((a, b) => a & b),
  xor: onInts((a, b) => a ^ b),
  shiftLeft: onInts((a, b) => a << b),
  shiftRight: onInts((a, b) => a >> b),
  toFloat: signature(["int"], "float")((a) => a),
  /** The low 32 bits of a whole number below 2⁵¹ in size; of any other number, any int. */
  toInt: signature(["float"], "int")((a) => a | 0),
  select: signature(["int", "float", "float"], "float")((test, a, b) => (test ? a : b)),
  selectInts: signature(["int", "int", "int"], "int")((test, a, b) => (test ? a : b)),
} satisfies Record<string, Signature>;

export type Operator = keyof typeof operators;

export function operation(operator: Operator, ...args: Expression[]): Operation {
  return { kind: "operation", operator, args };
}

export function call(callee: HostFunction, ...args: Expression[]): Call {
  return { kind: "call", callee, args };
}

export function element(table: Table, index: Expression): Element {
  return { kind: "element", table, index };
}

export function slot(pointer: Expression, offset = 0, type: NumberType = "float"): Slot {
  return { kind: "slot", pointer, offset, type };
}

export function isOperand(expression: Expression): expression is Operand {
  return typeof expression === "number" || expression.kind === "variable";
}

export function typeOf(expression: Expression): NumberType {
  if (typeof expression === "number") return "float";
  if (expression.kind === "variable" || expression.kind === "slot") return expression.type;
  return expression.kind === "operation" ? operators[expression.operator].gives : "float";
}

/** `coefficient × value`, without the work that a coefficient of ±1 does not need. */
export function scaled(coefficient: Expression, value: Expression): Expression {
  if (coefficient === 1) return value;
  if (value === 1) return coefficient;
  return coefficient === -1 ? operation("negate", value) : operation("multiply", coefficient, value);
}

export function sum(terms: readonly Expression[]): Expression {
  if (terms.length === 0) return 0;
  return terms.reduce((total, term) =>
    typeof term !== "number" && term.kind === "operation" && term.operator === "negate"
      ? operation("subtract", total, term.args[0]!)
      : operation("add", total, term),
  );
}

/** Visits every variable and table that an expression reads. */
export function forEachRead(expression: Expression, visit: (read: Variable | Table) => void): void {
  if (typeof expression === "number") return;
  if (expression.kind === "variable") visit(expression);
  else if (expression.kind === "slot") forEachRead(expression.pointer, visit);
  else if (expression.kind === "element") {
    visit(expression.table);
    forEachRead(expression.index, visit);
  } else forEachReadInAll(expression.args, visit);
}

export function forEachReadInAll(expressions: readonly Expression[], visit: (read: Variable | Table) => void): void {
  for (let i = 0; i < expressions.length; i++) forEachRead(expressions[i]!, visit);
}

/** The expression with its variables replaced, except those within tables. */
export function substitute(expression: Expression, replace: (variable: Variable) => Expression): Expression {
  if (typeof expression === "number") return expression;
  if (expression.kind === "slot") return slot(substitute(expression.pointer, replace), expression.offset);
  if (expression.kind === "variable") return replace(expression);
  if (expression.kind === "element") return element(expression.table, substitute(expression.index, replace));
  return { ...expression, args: expression.args.map((arg) => substitute(arg, replace)) };
}

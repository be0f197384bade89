import type { Expression, HostFunction, NumberType, Operation, Operator, Slot, Variable } from "../ir/expression.ts";
import { operation, operators } from "../ir/expression.ts";
import { type Bytes, f64, i32, op, v128, valueType, vector } from "./wasm-format.ts";

type Composite = "max" | "min" | "select" | "selectInts" | "toFloat" | "toInt";

/** Adding this leaves a whole number in the low bits of the sum. */
const ROUNDER = 1.5 * 2 ** 52;

const instructions: Readonly<Record<Exclude<Operator, Composite>, Bytes>> = {
  add: f64.add,
  subtract: f64.sub,
  multiply: f64.mul,
  divide: f64.div,
  negate: f64.neg,
  abs: f64.abs,
  sqrt: f64.sqrt,
  floor: f64.floor,
  ceil: f64.ceil,
  trunc: f64.trunc,
  hold: [],
  less: f64.lt,
  atMost: f64.le,
  equal: f64.eq,
  not: i32.eqz,
  and: i32.and,
  or: i32.or,
  addInts: i32.add,
  subtractInts: i32.sub,
  multiplyInts: i32.mul,
  lessInts: i32.lt,
  equalInts: i32.eq,
  isBelow: i32.ltUnsigned,
  bitAnd: i32.and,
  xor: i32.xor,
  shiftLeft: i32.shl,
  shiftRight: i32.shr,
};

const maskInstructions: Partial<Record<Operator, Bytes>> = { less: v128.lt, atMost: v128.le, equal: v128.eq };

/** What the routines of a module share. */
export interface Links {
  /** The index of an imported function whose arguments and result are all of one type. */
  indexOf(callee: HostFunction, arity: number, type: number): number;
  /** Where in memory a float is kept. V8 takes longer to make one from its bits than to load it. */
  offsetOf(constant: number): number;
}

/**
 * Translates the expressions of one routine, and keeps its locals. V8 compiles a scalar `max` or `select` to a branch,
 * which random numbers make unpredictable, so these go through the first lane of a vector and a mask.
 */
export class WasmExpressions {
  readonly #links: Links;
  readonly #sharedLocal: (variable: Variable) => Variable;
  readonly #maskLocals = new Map<number, number>();
  readonly #types: number[] = [];
  readonly #locals = new Map<Variable, number>();
  readonly #masks = new Map<Variable, number>();
  readonly #spare = [this.#newLocal(valueType.vector), this.#newLocal(valueType.vector)] as const;

  constructor(links: Links, sharedLocal: (variable: Variable) => Variable) {
    this.#sharedLocal = sharedLocal;
    this.#links = links;
  }

  declarations(): Bytes {
    return vector(this.#types.map((type) => [1, type]));
  }

  value(expression: Expression, type: NumberType): Bytes {
    if (typeof expression === "number") {
      if (type === "int") return op.int(expression);
      return Object.is(expression, 0) ? op.zero : [op.int(0), op.load(this.#links.offsetOf(expression))];
    }
    switch (expression.kind) {
      case "variable":
        return op.get(this.localOf(expression));
      case "slot":
        return this.access(expression, [], expression.type === "int" ? op.loadInt : op.load);
      case "call": {
        const { callee, args } = expression;
        return [
          args.map((arg) => this.value(arg, "float")),
          op.call(this.#links.indexOf(callee, args.length, valueType.float)),
        ];
      }
      case "operation":
        return this.#operation(expression);
      case "element":
        throw new TypeError("An element was left without an address.");
    }
  }

  /** A load or a store. An instruction's own offset cannot be negative. */
  access({ pointer, offset }: Slot, stored: Bytes, instruction: (offset: number) => Bytes): Bytes {
    if (typeof pointer === "number") return [op.int(0), stored, instruction(8 * (pointer + offset))];
    const back = offset < 0 ? [op.int(offset), i32.add] : [];
    return [this.value(pointer, "int"), back, op.int(3), i32.shl, stored, instruction(8 * Math.max(offset, 0))];
  }

  localOf(given: Variable): number {
    const variable = this.#sharedLocal(given);
    if (!this.#locals.has(variable)) this.#locals.set(variable, this.#newLocal(valueType[variable.type]));
    return this.#locals.get(variable)!;
  }

  /** Keeps a comparison, which is assigned only once, as a mask too. V8 drops whichever form goes unused. */
  assignMask(target: Variable, value: Expression): Bytes {
    const mask = target.type === "int" ? this.#directMask(value) : undefined;
    if (mask === undefined) return [];
    const local = this.localOf(target);
    if (!this.#maskLocals.has(local)) this.#maskLocals.set(local, this.#newLocal(valueType.vector));
    this.#masks.set(target, this.#maskLocals.get(local)!);
    return [mask, op.set(this.#masks.get(target)!)];
  }

  #newLocal(type: number): number {
    return this.#types.push(type) - 1;
  }

  #operation({ operator, args }: Operation): Bytes {
    const [a, b, c] = args as [Expression, Expression, Expression];
    if (operator === "max" || operator === "min") return [this.#extreme(operator, a, b), v128.firstLane];
    if (operator === "select") {
      const mask = this.#directMask(a) ?? [op.int(0), this.value(a, "int"), i32.sub, v128.splatInt];
      if (Object.is(c, 0)) return [this.#lanes(b), mask, v128.and, v128.firstLane];
      if (Object.is(b, 0)) return [this.#lanes(c), mask, v128.andNot, v128.firstLane];
      return [this.#lanes(b), this.#lanes(c), mask, v128.bitSelect, v128.firstLane];
    }
    if (operator === "selectInts") return [[b, c, a].map((arg) => this.value(arg, "int")), op.select];
    if (operator === "toInt") return [this.value(operation("add", a, ROUNDER), "float"), f64.reinterpret, i32.wrap];
    if (operator === "toFloat") {
      const mask = this.#directMask(a);
      return mask ? [this.#lanes(1), mask, v128.and, v128.firstLane] : [this.value(a, "int"), f64.convert];
    }
    return [args.map((arg, i) => this.value(arg, operators[operator].takes[i]!)), instructions[operator]];
  }

  #lanes(expression: Expression): Bytes {
    if (typeof expression === "number") return [op.int(0), v128.loadSplat(this.#links.offsetOf(expression))];
    return [this.value(expression, "float"), v128.splat];
  }

  /** All ones where a test holds, if that can be had without leaving the vector registers. */
  #directMask(test: Expression): Bytes | undefined {
    if (typeof test === "number") return undefined;
    if (test.kind === "variable") return this.#masks.has(test) ? op.get(this.#masks.get(test)!) : undefined;
    if (test.kind !== "operation") return undefined;
    const comparison = maskInstructions[test.operator];
    if (comparison !== undefined) return [test.args.map((arg) => this.#lanes(arg)), comparison];
    if (test.operator !== "not" && test.operator !== "and" && test.operator !== "or") return undefined;
    const masks = test.args.map((arg) => this.#directMask(arg));
    return masks.includes(undefined) ? undefined : [masks as Bytes[], v128[test.operator]];
  }

  /** `pmax` and `pmin` give their first argument for a tie or a NaN. The rest makes them `Math.max` and `Math.min`. */
  #extreme(operator: "max" | "min", first: Expression, second: Expression): Bytes {
    const [x, y] = typeof first === "number" ? [second, first] : [first, second];
    const pick = operator === "max" ? v128.pmax : v128.pmin;
    if (typeof y === "number" && y !== 0 && !Number.isNaN(y)) return [this.#lanes(x), this.#lanes(y), pick];
    const [a, b] = this.#spare.map(op.get) as [Bytes, Bytes];
    const both = [this.#lanes(x), this.#lanes(y), op.set(this.#spare[1]), op.set(this.#spare[0])];
    if (operator === "max" && Object.is(y, 0)) return [both, a, a, b, v128.le, v128.andNot];
    // Of two zeros, the larger has the bits that both have, and the smaller those that either has.
    if (operator === "min") return [both, a, b, pick, b, a, pick, v128.or];
    return [both, a, b, pick, b, b, v128.ne, v128.or, a, b, v128.ne, b, v128.or, v128.and];
  }
}

import type { Law } from "@monro/simulation";
import type { Operation, SourceLocation } from "../general/algebra.ts";

/** What a node computes. `APPLY + i` is the tape's i-th operation. */
export const LEAF = 0;
export const DRAW = 1;
export const ADD = 2;
export const SUBTRACT = 3;
export const MULTIPLY = 4;
export const DIVIDE = 5;
export const APPLY = 6;

/** What a node was computed from: theta, a continuous draw, both or neither. */
export const MOVES = 1;
export const RANDOM = 2;

/** One draw of a traced run. */
export interface Draw {
  location: SourceLocation;
  law: Law;
  uniform: number;
  value: number;
  /** The node of its value; −1 for a discrete law. */
  node: number;
  /** Where the nodes of its arguments start in `Tape.argumentNodes`. A discrete draw with plain arguments has none. */
  firstArgument: number;
  argumentCount: number;
  /** What its arguments were computed from. */
  origin: number;
  forksBefore: number;
  call: number;
}

export type ForkKind = "comparison" | "kink" | "rounding" | "discrete-draw";

/** One place where a traced run took one path of several. */
export interface Fork {
  location: SourceLocation;
  kind: ForkKind;
  /** The nodes whose difference decides it. For a rounding, `b` is the grid's offset; for a draw, `a` is its number. */
  a: number;
  b: number;
  origin: number;
  /** The sign of a − b, the cell of the grid, or the value drawn. */
  outcome: number;
  nodesBefore: number;
  drawsBefore: number;
  call: number;
}

const FIRST_CAPACITY = 1 << 12;

/** A copy with room for `length` items. */
export function widened<Column extends Uint8Array | Int32Array | Float64Array>(column: Column, length: number): Column {
  const wider = new (column.constructor as new (length: number) => Column)(length);
  wider.set(column);
  return wider;
}

/**
 * The arithmetic, draws and forks of a run, in order, such that any stretch can be evaluated again with one draw
 * changed. The first `dimension` nodes are theta. Records are reused after `restart`, so only the counted ones hold.
 */
export class Tape {
  code: Uint8Array = new Uint8Array(FIRST_CAPACITY);
  origin: Uint8Array = new Uint8Array(FIRST_CAPACITY);
  /** The operands; for a draw, `left` is its number. */
  left: Int32Array = new Int32Array(FIRST_CAPACITY);
  right: Int32Array = new Int32Array(FIRST_CAPACITY);
  value: Float64Array = new Float64Array(FIRST_CAPACITY);
  nodeCount = 0;

  readonly operations: Operation[] = [];
  readonly argumentNodes: number[] = [];
  argumentCount = 0;
  readonly draws: Draw[] = [];
  drawCount = 0;
  readonly forks: Fork[] = [];
  forkCount = 0;

  /** The number of the replication or step that is being recorded. */
  call = 0;
  /** How many nodes have been written or visited: the measure of what tracing costs. */
  visits = 0;
  readonly dimension: number;

  constructor(dimension: number) {
    this.dimension = dimension;
  }

  /** Forgets everything, and makes theta the first nodes. */
  restart(theta: readonly number[]): void {
    this.visits += this.nodeCount;
    this.nodeCount = this.argumentCount = this.drawCount = this.forkCount = this.call = 0;
    for (let coordinate = 0; coordinate < this.dimension; coordinate++)
      this.push(LEAF, MOVES, 0, 0, theta[coordinate]!);
  }

  push(code: number, origin: number, left: number, right: number, value: number): number {
    const node = this.nodeCount++;
    if (node === this.code.length) this.widen(4 * node);
    this.code[node] = code;
    this.origin[node] = origin;
    this.left[node] = left;
    this.right[node] = right;
    this.value[node] = value;
    return node;
  }

  /** Adds a node with this value and these derivatives with respect to theta, which depends on no draw. */
  pushMoving(value: number, slopes: readonly number[]): number {
    let node = this.push(LEAF, 0, 0, 0, value);
    for (const [coordinate, slope] of slopes.entries()) {
      if (slope === 0) continue;
      // Only what depends on a draw is ever evaluated again, so the product can stand for a change from theta.
      const change = this.push(MULTIPLY, MOVES, coordinate, this.push(LEAF, 0, 0, 0, slope), 0);
      node = this.push(ADD, MOVES, node, change, value);
    }
    return node;
  }

  codeOf(operation: Operation): number {
    const known = this.operations.indexOf(operation);
    return APPLY + (known >= 0 ? known : this.operations.push(operation) - 1);
  }

  /** Records a draw whose arguments' nodes are the last `argumentCount` that were noted. */
  pushDraw(
    location: SourceLocation,
    law: Law,
    uniform: number,
    value: number,
    argumentCount: number,
    origin: number,
  ): Draw {
    const number = this.drawCount++;
    if (number === this.draws.length) {
      const blank = { node: 0, firstArgument: 0, forksBefore: 0, call: 0 };
      this.draws.push({ location, law, uniform, value, argumentCount, origin, ...blank });
    }
    const draw = this.draws[number]!;
    draw.location = location;
    draw.law = law;
    draw.uniform = uniform;
    draw.value = value;
    draw.node = law.discrete ? -1 : this.push(DRAW, origin | RANDOM, number, 0, value);
    draw.firstArgument = this.argumentCount - argumentCount;
    draw.argumentCount = argumentCount;
    draw.origin = origin;
    draw.forksBefore = this.forkCount;
    draw.call = this.call;
    return draw;
  }

  pushFork(location: SourceLocation, kind: ForkKind, a: number, b: number, origin: number, outcome: number): void {
    const number = this.forkCount++;
    if (number === this.forks.length) {
      this.forks.push({ location, kind, a, b, origin, outcome, nodesBefore: 0, drawsBefore: 0, call: 0 });
    }
    const fork = this.forks[number]!;
    fork.location = location;
    fork.kind = kind;
    fork.a = a;
    fork.b = b;
    fork.origin = origin;
    fork.outcome = outcome;
    fork.nodesBefore = this.nodeCount;
    fork.drawsBefore = this.drawCount;
    fork.call = this.call;
  }

  argumentNode(draw: Draw, argument: number): number {
    return this.argumentNodes[draw.firstArgument + argument]!;
  }

  /** The present values of a draw's arguments. */
  argumentsOf(draw: Draw): number[] {
    const values = new Array<number>(draw.argumentCount);
    for (let argument = 0; argument < values.length; argument++) {
      values[argument] = this.value[this.argumentNode(draw, argument)]!;
    }
    return values;
  }

  private widen(capacity: number): void {
    this.code = widened(this.code, capacity);
    this.origin = widened(this.origin, capacity);
    this.left = widened(this.left, capacity);
    this.right = widened(this.right, capacity);
    this.value = widened(this.value, capacity);
  }
}

/** The sum of two slopes, or exactly 0 where they cancel but for rounding, as in `now - installed`. */
export function netSlope(first: number, second: number): number {
  const sum = first + second;
  return Math.abs(sum) <= 1e-12 * Math.abs(second) ? 0 : sum;
}

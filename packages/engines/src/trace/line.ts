import { type ContinuousLaw, type Law, laws } from "@monro/simulation";
import {
  ADD,
  APPLY,
  DIVIDE,
  DRAW,
  type Draw,
  MULTIPLY,
  netSlope,
  RANDOM,
  SUBTRACT,
  type Tape,
  widened,
} from "./tape.ts";

/** How a node depends on the draw that is moved. */
export const FIXED = 0;
const STRAIGHT = 1;
export const CURVED = 2;

/** The laws whose quantile is linear in their arguments. */
const LINEAR_LAWS: readonly Law[] = [laws.normal, laws.exponential, laws.uniform];

/** Evaluating a node and its slope, which may call a law or `Math`, costs about so many visits. */
const VISITS_PER_EVALUATION = 8;
/** The most numbers that are kept of earlier positions: 8 MB. */
const MOST_KEPT = 2 ** 20;

/**
 * The run as a function of one continuous draw, with every other uniform and the path held fixed. `moveTo` writes on
 * the tape's values, and `restore` puts them back. The search for each fork's roots looks at the same few positions, so
 * what was found at each is kept.
 */
export class Line {
  private readonly tape: Tape;
  private shape = new Uint8Array(0);
  private slope = new Float64Array(0);
  /** The nodes that depend on the draw, in order, after its own. */
  private readonly dependents: number[] = [];
  private dependentCount = 0;
  /** Each dependent's place among them. */
  private rank = new Int32Array(0);
  /** The value and slope of each dependent, at each position that has been looked at, and where those begin. */
  private kept: Float64Array = new Float64Array(256);
  private readonly keptAt = new Map<number, number>();
  private start = 0;
  private home = 0;
  private readonly argumentSlopes = new Float64Array(4);

  constructor(tape: Tape) {
    this.tape = tape;
  }

  /** Finds the nodes before `end` that depend on the draw. */
  open(draw: Draw, end: number): void {
    const { tape } = this;
    if (this.shape.length < tape.code.length) {
      this.shape = new Uint8Array(tape.code.length);
      this.slope = new Float64Array(tape.code.length);
      this.rank = new Int32Array(tape.code.length);
    }
    const { shape, slope } = this;
    this.start = draw.node;
    this.home = draw.value;
    this.dependentCount = 0;
    if (this.keptAt.size > 0) this.keptAt.clear();
    shape[draw.node] = STRAIGHT;
    slope[draw.node] = 1;
    for (let node = draw.node + 1; node < end; node++) {
      shape[node] = tape.origin[node]! & RANDOM ? this.classify(node) : FIXED;
      if (shape[node] === FIXED) continue;
      slope[node] = this.differentiate(node);
      if (shape[node] === STRAIGHT && slope[node] === 0) shape[node] = FIXED;
      else {
        this.rank[node] = this.dependentCount;
        this.dependents[this.dependentCount++] = node;
      }
    }
    tape.visits += end - draw.node;
  }

  shapeOf(node: number): number {
    return node < this.start ? FIXED : this.shape[node]!;
  }

  /** The node's derivative with respect to the draw, where the draw now stands. */
  slopeOf(node: number): number {
    return this.shapeOf(node) === FIXED ? 0 : this.slope[node]!;
  }

  /** How the arguments of a later draw depend on this one. */
  shapeOfArguments(draw: Draw): number {
    let shape = FIXED;
    for (let argument = 0; argument < draw.argumentCount; argument++) {
      shape = Math.max(shape, this.shapeOf(this.tape.argumentNode(draw, argument)));
    }
    return shape;
  }

  /** The derivative with respect to this draw of something with these slopes in the arguments of a later one. */
  slopeThrough(draw: Draw, argumentSlopes: Float64Array): number {
    let sum = 0;
    for (let argument = 0; argument < draw.argumentCount; argument++) {
      const slope = this.slopeOf(this.tape.argumentNode(draw, argument));
      if (slope !== 0) sum += slope * argumentSlopes[argument]!;
    }
    return sum;
  }

  moveTo(position: number): void {
    const { value } = this.tape;
    if (value[this.start] === position) return;
    value[this.start] = position;
    for (let index = 0; index < this.dependentCount; index++) {
      const node = this.dependents[index]!;
      value[node] = this.evaluate(node);
      if (this.shape[node] === CURVED) this.slope[node] = this.differentiate(node);
    }
    this.tape.visits += 1 + VISITS_PER_EVALUATION * this.dependentCount;
  }

  /** A node's value with the draw at this position. It may move the draw there. */
  valueAt(position: number, node: number): number {
    if (node === this.start) return position;
    return this.shapeOf(node) === FIXED ? this.tape.value[node]! : this.keptOf(position, 2 * this.rank[node]!);
  }

  /** The same for its slope. */
  slopeAt(position: number, node: number): number {
    return this.shapeOf(node) === CURVED ? this.keptOf(position, 2 * this.rank[node]! + 1) : this.slopeOf(node);
  }

  restore(): void {
    this.moveTo(this.home);
  }

  private keptOf(position: number, offset: number): number {
    const first = this.keptAt.get(position) ?? this.keep(position);
    return this.kept[first + offset]!;
  }

  private keep(position: number): number {
    const { keptAt, dependents } = this;
    const size = 2 * this.dependentCount;
    if ((keptAt.size + 1) * size > MOST_KEPT) keptAt.clear();
    const first = keptAt.size * size;
    if (first + size > this.kept.length) this.kept = widened(this.kept, 2 * (first + size));
    this.moveTo(position);
    for (let index = 0; index < this.dependentCount; index++) {
      this.kept[first + 2 * index] = this.tape.value[dependents[index]!]!;
      this.kept[first + 2 * index + 1] = this.slope[dependents[index]!]!;
    }
    keptAt.set(position, first);
    return first;
  }

  private classify(node: number): number {
    const { tape } = this;
    const code = tape.code[node]!;
    if (code === DRAW) {
      const draw = tape.draws[tape.left[node]!]!;
      const shape = this.shapeOfArguments(draw);
      return shape === FIXED || LINEAR_LAWS.includes(draw.law) ? shape : CURVED;
    }
    const left = this.shapeOf(tape.left[node]!);
    const right = this.shapeOf(tape.right[node]!);
    if (left === FIXED && right === FIXED) return FIXED;
    const scaled = (code === MULTIPLY && left === FIXED) || (code < APPLY && right === FIXED);
    return code === ADD || code === SUBTRACT || scaled ? Math.max(left, right) : CURVED;
  }

  private evaluate(node: number): number {
    const { tape } = this;
    const code = tape.code[node]!;
    if (code === DRAW) {
      const draw = tape.draws[tape.left[node]!]!;
      const args = tape.argumentsOf(draw);
      return draw.law.objection(args) === undefined ? draw.law.quantile(draw.uniform, args) : NaN;
    }
    const a = tape.value[tape.left[node]!]!;
    const b = tape.value[tape.right[node]!]!;
    if (code === ADD) return a + b;
    if (code === SUBTRACT) return a - b;
    if (code === MULTIPLY) return a * b;
    return code === DIVIDE ? a / b : tape.operations[code - APPLY]!.apply(a, b);
  }

  private differentiate(node: number): number {
    const { tape } = this;
    const { value } = tape;
    const code = tape.code[node]!;
    const left = tape.left[node]!;
    const right = tape.right[node]!;
    if (code === DRAW) {
      if (Number.isNaN(value[node])) return NaN;
      const draw = tape.draws[left]!;
      (draw.law as ContinuousLaw).slopes(draw.uniform, value[node]!, tape.argumentsOf(draw), this.argumentSlopes);
      return this.slopeThrough(draw, this.argumentSlopes);
    }
    const inLeft = this.slopeOf(left);
    const inRight = this.slopeOf(right);
    if (code === ADD) return netSlope(inLeft, inRight);
    if (code === SUBTRACT) return netSlope(inLeft, -inRight);
    if (code === MULTIPLY) return netSlope(inLeft * value[right]!, inRight * value[left]!);
    if (code === DIVIDE) return netSlope(inLeft, -inRight * value[node]!) / value[right]!;
    const operation = tape.operations[code - APPLY]!;
    return (
      (inLeft === 0 ? 0 : inLeft * operation.slopeInA(value[left]!, value[right]!, value[node]!)) +
      (inRight === 0 ? 0 : inRight * operation.slopeInB(value[left]!, value[right]!, value[node]!))
    );
  }
}

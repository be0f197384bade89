import type { Law, UniformStream } from "@monro/simulation";
import type { SourceLocation } from "../general/algebra.ts";
import type { ReplayDraws } from "./replay-draws.ts";
import type { SobolPoints } from "./sobol-points.ts";
import { type Draw, type ForkKind, LEAF, type Tape } from "./tape.ts";

/** The node of a number that depends on neither theta nor a continuous draw, and so is not on the tape. */
export const PLAIN = -1;

/** Writes a run on a tape, for the code of either compiler. Each operand comes as its node and its value. */
export class Recorder {
  /** Set for the length of a replay, in which nothing is recorded and all draws come from here. */
  replay: ReplayDraws | undefined = undefined;
  /** Gives the first uniforms of a traced replication. */
  points: SobolPoints | undefined = undefined;
  readonly tape: Tape;

  constructor(tape: Tape) {
    this.tape = tape;
  }

  /** Gives the node of the result. */
  operate(code: number, aNode: number, a: number, bNode: number, b: number, result: number): number {
    const { tape } = this;
    const left = this.placed(aNode, a);
    const right = this.placed(bNode, b);
    return tape.push(code, tape.origin[left]! | tape.origin[right]!, left, right, result);
  }

  compare(location: SourceLocation, kind: ForkKind, aNode: number, a: number, bNode: number, b: number): void {
    const gap = a - b;
    // No small change can flip the comparison of a number with itself or with an infinity.
    if (aNode === bNode || !Number.isFinite(gap)) return;
    const { tape } = this;
    const left = this.placed(aNode, a);
    const right = this.placed(bNode, b);
    tape.pushFork(location, kind, left, right, tape.origin[left]! | tape.origin[right]!, Math.sign(gap) + 0);
  }

  /** Notes which cell of the grid `offset + k`, k whole, holds a number. */
  round(location: SourceLocation, node: number, value: number, offset: number): void {
    if (!Number.isFinite(value)) return;
    const { tape } = this;
    const grid = this.placed(PLAIN, offset);
    tape.pushFork(location, "rounding", node, grid, tape.origin[node]!, Math.floor(value - offset));
  }

  /** Makes a draw whose arguments have been checked. */
  draw(
    location: SourceLocation,
    stream: UniformStream,
    law: Law,
    args: readonly number[],
    nodes: readonly number[],
  ): Draw {
    const { tape } = this;
    const uniform = this.points ? this.points.nextOr(stream.nextUniform()) : stream.nextUniform();
    const value = law.quantile(uniform, args);
    let tracked = false;
    for (let argument = 0; argument < args.length; argument++) tracked ||= nodes[argument] !== PLAIN;
    const kept = tracked || !law.discrete ? args.length : 0;
    let origin = 0;
    for (let argument = 0; argument < kept; argument++) {
      const node = this.placed(nodes[argument]!, args[argument]!);
      origin |= tape.origin[node]!;
      tape.argumentNodes[tape.argumentCount++] = node;
    }
    const draw = tape.pushDraw(location, law, uniform, value, kept, origin);
    if (law.discrete && tracked) tape.pushFork(location, "discrete-draw", tape.drawCount - 1, 0, origin, value);
    return draw;
  }

  private placed(node: number, value: number): number {
    return node === PLAIN ? this.tape.push(LEAF, 0, 0, 0, value) : node;
  }
}

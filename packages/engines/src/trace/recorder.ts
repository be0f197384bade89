import type { Law, UniformStream } from "@monro/simulation";
import {
  type Algebra,
  numberOf,
  type Operation,
  type Scalar,
  type SourceLocation,
  type Tracked,
  trackedClass,
} from "../general/algebra.ts";
import type { ReplayDraws } from "./replay-draws.ts";
import type { SobolPoints } from "./sobol-points.ts";
import { ADD, DIVIDE, type ForkKind, LEAF, MULTIPLY, SUBTRACT, type Tape } from "./tape.ts";

/** A number of the model that stands on the tape. */
export const Recorded = trackedClass(
  class {
    declare readonly value: number;
    declare readonly node: number;

    constructor(value: number, node: number) {
      this.value = value;
      this.node = node;
    }
  },
);
export type Recorded = InstanceType<typeof Recorded>;

/** The algebra that writes a run on a tape. During a replay every number is plain, so only its draws come here. */
export class Recorder implements Algebra {
  /** Set for the length of a replay. */
  replay: ReplayDraws | undefined = undefined;
  /** Gives the first uniforms of a traced replication. */
  points: SobolPoints | undefined = undefined;
  private readonly tape: Tape;

  constructor(tape: Tape) {
    this.tape = tape;
  }

  add(a: Scalar, b: Scalar): Scalar {
    return this.record(ADD, a, b, numberOf(a) + numberOf(b));
  }

  subtract(a: Scalar, b: Scalar): Scalar {
    return this.record(SUBTRACT, a, b, numberOf(a) - numberOf(b));
  }

  multiply(a: Scalar, b: Scalar): Scalar {
    return this.record(MULTIPLY, a, b, numberOf(a) * numberOf(b));
  }

  divide(a: Scalar, b: Scalar): Scalar {
    return this.record(DIVIDE, a, b, numberOf(a) / numberOf(b));
  }

  apply(operation: Operation, a: Scalar, b: Scalar): Scalar {
    return this.record(this.tape.codeOf(operation), a, b, operation.apply(numberOf(a), numberOf(b)));
  }

  compare(location: SourceLocation, a: Scalar, b: Scalar): void {
    this.fork(location, "comparison", a, b);
  }

  kink(location: SourceLocation, a: Scalar, b: Scalar): void {
    this.fork(location, "kink", a, b);
  }

  round(location: SourceLocation, a: Tracked, offset: number): void {
    if (!Number.isFinite(a.value)) return;
    const { tape } = this;
    const node = this.nodeOf(a);
    tape.pushFork(location, "rounding", node, this.nodeOf(offset), tape.origin[node]!, Math.floor(a.value - offset));
  }

  draw(location: SourceLocation, stream: UniformStream, law: Law, args: readonly Scalar[]): Scalar {
    if (this.replay) return this.replay.draw(location, stream, law, args as readonly number[]);
    const { tape } = this;
    const uniform = this.points ? this.points.nextOr(stream.nextUniform()) : stream.nextUniform();
    let tracked = false;
    for (let argument = 0; argument < args.length; argument++) tracked ||= typeof args[argument] !== "number";
    const value = law.quantile(uniform, tracked ? args.map(numberOf) : (args as readonly number[]));
    const kept = tracked || !law.discrete ? args.length : 0;
    let origin = 0;
    for (let argument = 0; argument < kept; argument++) {
      const node = this.nodeOf(args[argument]!);
      origin |= tape.origin[node]!;
      tape.argumentNodes[tape.argumentCount++] = node;
    }
    const { node } = tape.pushDraw(location, law, uniform, value, kept, origin);
    if (!law.discrete) return new Recorded(value, node);
    if (tracked) tape.pushFork(location, "discrete-draw", tape.drawCount - 1, 0, origin, value);
    return value;
  }

  private nodeOf(scalar: Scalar): number {
    return typeof scalar === "number" ? this.tape.push(LEAF, 0, 0, 0, scalar) : (scalar as Recorded).node;
  }

  private record(code: number, a: Scalar, b: Scalar, value: number): Recorded {
    const { tape } = this;
    const left = this.nodeOf(a);
    const right = this.nodeOf(b);
    return new Recorded(value, tape.push(code, tape.origin[left]! | tape.origin[right]!, left, right, value));
  }

  private fork(location: SourceLocation, kind: ForkKind, a: Scalar, b: Scalar): void {
    const gap = numberOf(a) - numberOf(b);
    // No small change can flip the comparison of a number with itself or with an infinity.
    if (a === b || !Number.isFinite(gap)) return;
    const { tape } = this;
    const left = this.nodeOf(a);
    const right = this.nodeOf(b);
    tape.pushFork(
      location,
      kind,
      left,
      right,
      tape.origin[left]! | tape.origin[right]!,
      gap > 0 ? 1 : gap < 0 ? -1 : 0,
    );
  }
}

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
import { PLAIN, type Recorder } from "./recorder.ts";
import { ADD, DIVIDE, MULTIPLY, SUBTRACT } from "./tape.ts";

/** A number of a lifted model that stands on the tape. */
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

export function nodeOf(scalar: Scalar): number {
  return typeof scalar === "number" ? PLAIN : (scalar as InstanceType<typeof Recorded>).node;
}

/** Hands what a lifted model does to a recorder. During a replay every number is plain, so only its draws come here. */
export class RecordingAlgebra implements Algebra {
  private readonly recorder: Recorder;

  constructor(recorder: Recorder) {
    this.recorder = recorder;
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
    return this.record(this.recorder.tape.codeOf(operation), a, b, operation.apply(numberOf(a), numberOf(b)));
  }

  compare(location: SourceLocation, a: Scalar, b: Scalar): void {
    this.recorder.compare(location, "comparison", nodeOf(a), numberOf(a), nodeOf(b), numberOf(b));
  }

  kink(location: SourceLocation, a: Scalar, b: Scalar): void {
    this.recorder.compare(location, "kink", nodeOf(a), numberOf(a), nodeOf(b), numberOf(b));
  }

  round(location: SourceLocation, a: Tracked, offset: number): void {
    this.recorder.round(location, nodeOf(a), a.value, offset);
  }

  draw(location: SourceLocation, stream: UniformStream, law: Law, args: readonly Scalar[]): Scalar {
    const { recorder } = this;
    if (recorder.replay) return recorder.replay.draw(location, stream.name, law, args as readonly number[]);
    const { value, node } = recorder.draw(location, stream, law, args.map(numberOf), args.map(nodeOf));
    return law.discrete ? value : new Recorded(value, node);
  }

  private record(code: number, a: Scalar, b: Scalar, value: number): Scalar {
    return new Recorded(value, this.recorder.operate(code, nodeOf(a), numberOf(a), nodeOf(b), numberOf(b), value));
  }
}

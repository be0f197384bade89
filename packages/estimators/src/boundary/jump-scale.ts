import type { Subject } from "@monro/engines";
import { type ObjectiveWeights, objectiveWeightsAt } from "./objective-weights.ts";

/** A difference below this share of an output's usual change may be no more than the gap between the two runs. */
const NEGLIGIBLE = 1e-5;

/** Says how large a jump of the outputs is, beside what the traced calls returned and what the objective makes of it. */
export class JumpScale {
  objectiveWeights: ObjectiveWeights | undefined;
  private calls = 0;
  private readonly previous: Float64Array;
  private readonly changes: Float64Array;
  private readonly totals: Float64Array;

  constructor(width: number, objectiveWeights: ObjectiveWeights | undefined) {
    this.objectiveWeights = objectiveWeights;
    this.previous = new Float64Array(width);
    this.changes = new Float64Array(width);
    this.totals = new Float64Array(width);
  }

  /** Takes in the outputs of a traced call. */
  note(outputs: Float64Array): void {
    const { previous, changes, totals } = this;
    // A first call has no change to show, so a small part of its size stands in.
    const weight = this.calls++ > 0 ? 1 : 0.1;
    for (let output = 0; output < outputs.length; output++) {
      changes[output]! += weight * Math.abs(outputs[output]! - previous[output]!);
      totals[output]! += outputs[output]!;
      previous[output] = outputs[output]!;
    }
  }

  /** Finds the objective weights from the calls so far, unless it has them. */
  focus(subject: Subject, theta: readonly number[]): void {
    if (this.objectiveWeights) return;
    const means = Array.from(this.totals, (total) => total / this.calls);
    this.objectiveWeights = objectiveWeightsAt(subject, theta, means);
  }

  /** Whether outputs that differ by this much, in sum over so many calls, are as good as equal. */
  isNegligible(difference: Float64Array, calls: number): boolean {
    const share = (NEGLIGIBLE * calls) / this.calls;
    for (let output = 0; output < difference.length; output++) {
      if (!(Math.abs(difference[output]!) <= share * this.changes[output]!)) return false;
    }
    return true;
  }

  /** The product of two jumps, as the objective and constraints see them. */
  product(first: Float64Array, second: Float64Array): number {
    const objectiveWeights = this.objectiveWeights!;
    let sum = 0;
    for (let quantity = 0; quantity < objectiveWeights.length; quantity++) {
      const weights = objectiveWeights[quantity]!;
      let firstSeen = 0;
      let secondSeen = 0;
      for (let output = 0; output < weights.length; output++) {
        firstSeen += weights[output]! * first[output]!;
        secondSeen += weights[output]! * second[output]!;
      }
      sum += firstSeen * secondSeen;
    }
    return sum;
  }
}

import { sum, varianceOf } from "@monro/statistics";
import { slopesOf } from "../../driver/slopes.ts";
import { noisyConstraints, type Task } from "../../driver/task.ts";
import { minus, times } from "../../geometry/vectors.ts";
import type { Stage } from "./local/stage.ts";

/** A rise of so many standard errors is no chance. */
const BEYOND_DOUBT = 4;

/**
 * Whether a long step has made things clearly worse, so that the quadratic was trusted too far: the system became
 * unstable, a constraint broke by more than its plane allows for, or the objective rose with no constraint to mend.
 */
export function isSetback(from: Stage, to: Stage, task: Task): boolean {
  if (from.settled !== to.settled) return from.settled;
  const doubtOf = (quantity: number) => {
    const noise = Math.sqrt(varianceOf(from.estimate, quantity) + varianceOf(to.estimate, quantity));
    return BEYOND_DOUBT * noise + from.estimate.bias[quantity]! + to.estimate.bias[quantity]!;
  };
  const firstOrder = (quantity: number) => {
    const slopes = slopesOf(from.estimate.value, { quantities: from.quantities, dimension: task.dimension }, quantity);
    return sum(times(slopes, minus(to.point, from.point)).map(Math.abs));
  };
  const [before, after] = [from.estimate.value, to.estimate.value];
  const constraints = noisyConstraints(task).map((j) => 1 + j);
  if (constraints.some((q) => after[q]! > Math.max(before[q]!, 0) + doubtOf(q) + firstOrder(q) / 2)) return true;
  const wasMending = constraints.some((q) => after[q]! < before[q]! && before[q]! + doubtOf(q) > 0);
  return !wasMending && after[0]! > before[0]! + doubtOf(0) + 1e-9 * Math.abs(before[0]!);
}

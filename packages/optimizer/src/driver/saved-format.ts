import type { Recursion } from "../methods/classical/classical.ts";
import type { LocalSearch } from "../methods/newton/newton.ts";
import type { DriverState } from "./driver-state.ts";
import type { Search } from "./multi-start.ts";
import { startsOf } from "./starts.ts";
import { positionsOf, type Task } from "./task.ts";

/** The search from one start in a checkpoint of format 1. Its first contender is the leader. */
interface Climb {
  readonly contenders: readonly LocalSearch[];
  readonly spent: number;
}

interface FirstFormat extends Omit<DriverState, "multiStart" | "start" | "incumbent"> {
  readonly course: {
    readonly climbs: readonly Climb[];
    readonly live: readonly number[];
    readonly classical: Omit<Recursion, "gain"> | null;
  };
}

/** A driver's state from a checkpoint of any release, in today's form. */
export function upgradedState(saved: DriverState | FirstFormat, task: Task): DriverState {
  if (!("course" in saved)) return saved;
  const { course, ...kept } = saved;
  const searchOf = (climb: Climb): Search => {
    const { contenders, spent } = climb;
    if (positionsOf(task, "integer").length > 0) return { method: "integers", state: climb, spent };
    if (!course.classical) return { method: "newton", state: contenders[0], spent };
    const state = { recursion: { ...course.classical, gain: null }, audit: contenders[0] };
    return { method: "classical", state, spent: spent + course.classical.spent };
  };
  const start = startsOf(task)[0]!;
  const multiStart = { searches: course.climbs.map(searchOf), live: course.live };
  return { ...kept, multiStart, start, incumbent: { theta: start, comparedAt: 0, answer: "holds" } };
}

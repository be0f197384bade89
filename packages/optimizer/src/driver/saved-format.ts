import type { Recursion } from "../methods/classical/classical.ts";
import { continuousFrom } from "../methods/continuous/state.ts";
import { methodFor, methodNamed } from "../methods/methods.ts";
import { groundOf } from "../methods/retrospective/ground.ts";
import { type Climb, searchAfterClimb } from "../methods/retrospective/saved-format.ts";
import type { DriverState } from "./driver-state.ts";
import type { Search } from "./multi-start.ts";
import { startsOf } from "./starts.ts";
import { positionsOf, type Setting } from "./task.ts";

interface FirstFormat extends Omit<DriverState, "multiStart" | "start" | "incumbent"> {
  readonly course: {
    readonly climbs: readonly Climb[];
    readonly live: readonly number[];
    readonly classical: Omit<Recursion, "gain"> | null;
  };
}

/** A driver's state from a checkpoint of any release, in today's form. */
export function upgradedState(saved: DriverState | FirstFormat, setting: Setting): DriverState {
  const { task } = setting;
  if (!("course" in saved)) return saved;
  const { course, ...kept } = saved;
  const searchOf = (climb: Climb): Search => {
    const { contenders, spent } = climb;
    if (positionsOf(task, "integer").length > 0) {
      const state = searchAfterClimb(climb, groundOf(setting, { methodFor, methodNamed }));
      return { method: "retrospective", state, spent };
    }
    if (!course.classical) return { method: "continuous", state: continuousFrom(contenders[0]!), spent };
    const state = { recursion: { ...course.classical, gain: null }, audit: contenders[0] };
    return { method: "classical", state, spent: spent + course.classical.spent };
  };
  const start = startsOf(task)[0]!;
  const multiStart = { searches: course.climbs.map(searchOf), live: course.live };
  return { ...kept, multiStart, start, incumbent: { theta: start, comparedAt: 0, answer: "holds" } };
}

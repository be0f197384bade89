import type { Observation, Probe } from "@monro/statistics";
import { defer, EMPTY, expand, type Observable, of } from "rxjs";
import { afterRound, type DriverState, nextRound, openDriver } from "./driver.ts";
import type { Limits } from "./precision.ts";
import type { Setting, Task } from "./task.ts";

/** What answers the driver's probes, and keeps the account of their work. */
export interface Oracle {
  readonly work: number;
  leastWork(wants: Probe["wants"]): number;
  observe(probes: readonly Probe[]): Promise<Observation[]>;
  inspectTails(probe: Probe): Promise<void>;
}

export function settingOf(task: Task, oracle: Oracle): Setting {
  return { task, costs: { values: oracle.leastWork("values"), gradients: oracle.leastWork("gradients") } };
}

/**
 * The states of the automatic driver, one for each round, until one has `stopped`. While a state is being emitted the
 * oracle is at rest, so that the two can be saved together; `resumed` goes on from such a state.
 */
export function drive(task: Task, oracle: Oracle, limits: Limits, resumed?: DriverState): Observable<DriverState> {
  const advance = async (state: DriverState): Promise<DriverState> => {
    const setting = settingOf(task, oracle);
    const round = nextRound(state, setting, limits);
    if (round.kind === "tails") await oracle.inspectTails(round.probes[0]!);
    const observations = round.kind !== "tails" && round.probes.length > 0 ? await oracle.observe(round.probes) : [];
    return afterRound(state, round, { observations, work: oracle.work }, setting, limits);
  };
  return defer(() => of(resumed ?? openDriver(settingOf(task, oracle), oracle.work))).pipe(
    expand((state) => (state.stopped ? EMPTY : advance(state))),
  );
}

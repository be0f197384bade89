import { defineModel } from "../model/define-model.ts";
import type { Model, Outcome, ParameterDeclarations, ValuesOf } from "../model/model.ts";
import type { Random } from "../random/random.ts";
import { checkGsmp } from "./check-gsmp.ts";
import type { Gsmp, GsmpClock, GsmpState } from "./gsmp.ts";
import { isNonNegative, refuseEvent } from "./guards.ts";

/**
 * Makes a long-run model of a generalized semi-Markov process, with one step for each event (Glynn 1987, §6).
 *
 * @example
 * ```ts
 * export default defineGsmp({
 *   parameters: { service: { start: 0.5, min: 0.1, max: 0.9 } },
 *   initial: () => ({ present: 0 }),
 *   events: {
 *     arrival: { clock: (_queue, _p, random) => random.exponential(1), happen: (queue) => queue.present++ },
 *     departure: {
 *       active: (queue) => queue.present > 0,
 *       clock: (_queue, p, random) => random.exponential(p.service),
 *       happen: (queue) => queue.present--,
 *     },
 *   },
 *   measure: (queue, time) => ({ area: queue.present * time, time }),
 *   objective: (mean, p) => mean.area / mean.time + 1 / p.service,
 * });
 * ```
 */
export function defineGsmp<Declared extends ParameterDeclarations, Returned extends Outcome, State>(
  process: Gsmp<Declared, Returned, State>,
): Model<Declared, Returned, GsmpState<State>> {
  checkGsmp(process);
  const { events, initial, measure, regenerates, ...shared } = process;
  const names = Object.keys(events);
  const kinds = Object.values(events);
  type Values = ValuesOf<Declared>;

  function reviewClocks({ state, clocks }: GsmpState<State>, p: Values): void {
    for (let i = 0; i < clocks.length; i++) {
      const clock = clocks[i]!;
      const event = kinds[clock.kind]!;
      if (event.active !== undefined && !event.active(state, p, clock.index)) {
        clock.status = "idle";
        clock.reading = 0;
      } else if (clock.status === "idle") {
        clock.status = "new";
      }
    }
  }

  /** New clocks are drawn by the step that first runs them, so that their score (6.2) falls in the right cycle. */
  function timeLeft(clock: GsmpClock, state: State, p: Values, random: Random): number {
    const event = kinds[clock.kind]!;
    if (clock.status === "new") {
      clock.reading = event.clock(state, p, random.stream(clock.stream), clock.index);
      if (!isNonNegative(clock.reading)) refuseNegative(clock, "clock", clock.reading);
      clock.status = "running";
    }
    if (event.rate === undefined) return clock.reading;
    clock.rate = event.rate(state, p, clock.index);
    if (!isNonNegative(clock.rate)) refuseNegative(clock, "rate", clock.rate);
    return clock.reading / clock.rate;
  }

  const model: Model<Declared, Returned, GsmpState<State>> = {
    ...shared,
    initial(p, random) {
      const clocks: GsmpClock[] = [];
      for (let kind = 0; kind < kinds.length; kind++) {
        const count = kinds[kind]!.count?.(p);
        for (let index = 0; index < (count ?? 1); index++) {
          const stream = count === undefined ? names[kind]! : `${names[kind]}[${index}]`;
          clocks.push({ kind, index, stream, status: "idle", reading: 0, rate: 1 });
        }
      }
      const whole = { state: initial(p, random), clocks };
      reviewClocks(whole, p);
      return whole;
    },
    step(whole, p, random) {
      const { state, clocks } = whole;
      let time = Infinity;
      let first = -1;
      for (let i = 0; i < clocks.length; i++) {
        if (clocks[i]!.status === "idle") continue;
        const left = timeLeft(clocks[i]!, state, p, random);
        if (left < time) {
          time = left;
          first = i;
        }
      }
      if (first < 0) refuseEvent("The process has come to a halt: no event is active with a rate above 0.");
      const due = clocks[first]!;
      const outcome = measure(state, time, p, names[due.kind]!);
      due.status = "idle";
      due.reading = 0;
      for (let i = 0; i < clocks.length; i++) {
        const clock = clocks[i]!;
        if (clock.status !== "running") continue;
        clock.reading -= kinds[clock.kind]!.rate === undefined ? time : clock.rate * time;
      }
      kinds[due.kind]!.happen(state, p, random.stream(due.stream), due.index);
      reviewClocks(whole, p);
      return outcome;
    },
  };
  if (regenerates) model.regenerates = ({ state, clocks }) => noneIsRunning(clocks) && regenerates(state);
  return defineModel(model);
}

function noneIsRunning(clocks: readonly GsmpClock[]): boolean {
  for (let i = 0; i < clocks.length; i++) if (clocks[i]!.status === "running") return false;
  return true;
}

function refuseNegative(clock: GsmpClock, field: string, value: number): never {
  return refuseEvent(`Event "${clock.stream}": "${field}" must return a number, 0 or more, but it gave ${value}.`);
}

import type { Probe } from "@monro/statistics";
import type { Finding } from "../../driver/finding.ts";
import type { Reply, Request, Setting } from "../../driver/task.ts";
import type { Region } from "../../geometry/region.ts";
import type { Vector } from "../../geometry/vectors.ts";

/** What a phase knows of the local search that it serves. */
export interface Ground extends Setting {
  readonly region: Region;
  /** The integers and inputs, which follow the continuous coordinates in theta. */
  readonly held: Vector;
  /** The local search's work before this round. */
  readonly spent: number;
}

/** A stretch of the search for the continuous optimum: pure functions over a state of plain data. */
export interface Phase<State> {
  /** The next probes. `room` is set only when the budget is ending: they must then fit it, and may be none. */
  plan(state: State, ground: Ground, room?: number): Request;
  absorb(state: State, replies: readonly Reply[], ground: Ground): State;
  finding(state: State, ground: Ground): Finding;
}

/** One rough gradient, cut down to the room that is left. */
export function roughRequest(point: Vector, wanted: number, { held, costs }: Ground, room = Infinity): Request {
  const work = Math.floor(Math.min(wanted, room));
  const probe: Probe = { theta: [...point, ...held], work, batch: 0, wants: "gradients", rough: true };
  return work >= costs.gradients ? [probe] : [];
}

import type { Model, ValuesOf } from "../model/model.ts";
import type { Random } from "../random/random.ts";

/** One kind of event of a generalized semi-Markov process. `index` tells the members of a family apart. */
export interface GsmpEvent<Values, State> {
  /** Makes it a family of this many events, such as one for each station. */
  count?(p: Values): number;
  /** Whether its clock is set in this state; always, unless given. A clock that stops being active is discarded. */
  active?(state: State, p: Values, index: number): boolean;
  /** Draws a new clock reading, when the event has just become active or has just happened. */
  clock(state: State, p: Values, random: Random, index: number): number;
  /** How fast the clock runs down in this state; 1 unless given. At 0 it is paused, and keeps its reading. */
  rate?(state: State, p: Values, index: number): number;
  /** Changes the state when the clock reaches 0. Routing is a draw made here. */
  happen(state: State, p: Values, random: Random, index: number): void;
}

/** A generalized semi-Markov process (Glynn 1987, §6), with the parameters and objective of any model. */
export interface Gsmp<Declared, Returned, State>
  extends Omit<Model<Declared, Returned, State>, "simulate" | "initial" | "step" | "regenerates"> {
  /** The physical state, without its clocks. */
  initial(p: ValuesOf<Declared>, random: Random): State;
  /** By name. Each draws from a stream of that name. Of two that are due at once, the one listed first happens first. */
  readonly events: Readonly<Record<string, GsmpEvent<ValuesOf<Declared>, State>>>;
  /** The outputs of a stay of length `time` in `state`, which the named event is about to end. */
  measure(state: State, time: number, p: ValuesOf<Declared>, event: string): Returned;
  /** True for one chosen state. The process regenerates on entering it with no clock still running. */
  regenerates?(state: State): boolean;
}

/** The clock of one event. */
export interface GsmpClock {
  /** The event's place in `events`. */
  readonly kind: number;
  /** Its place in its family, or 0. */
  readonly index: number;
  /** The name of the stream that it draws from. */
  readonly stream: string;
  /** A new clock is active, and gets its reading in the next step. */
  status: "idle" | "new" | "running";
  /** What is left to run down. */
  reading: number;
  /** How fast it ran in the latest step. */
  rate: number;
}

/** What makes the process Markov: the physical state and the clocks. */
export interface GsmpState<State> {
  /** The physical state. */
  readonly state: State;
  /** One for each event, active or not. */
  readonly clocks: GsmpClock[];
}

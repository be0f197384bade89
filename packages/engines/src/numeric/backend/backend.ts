import type { BasicStatement } from "../ir/statement.ts";

/** Routines that can be run, and the heap through which they share all their numbers. */
export interface Executable<Name extends string> {
  readonly heap: Float64Array;
  readonly routines: Readonly<Record<Name, () => void>>;
}

/** Translates routines that name only locals and slots. Locals start at 0. All backends give the same bits. */
export type Backend = <Name extends string>(
  routines: Readonly<Record<Name, readonly BasicStatement[]>>,
  heapSize: number,
) => Executable<Name>;

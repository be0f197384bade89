import type { BasicStatement } from "../ir/statement.ts";

/** The floats through which routines share all their numbers. */
export interface Memory {
  /** Growing replaces it. */
  readonly heap: Float64Array;
  grow(size: number): void;
}

/** Routines that can be run, with their memory. */
export interface Executable<Name extends string> extends Memory {
  readonly routines: Readonly<Record<Name, () => void>>;
}

/** Translates routines that name only locals and slots. Locals start at 0. All backends give the same bits. */
export type Backend = <Name extends string>(
  routines: Readonly<Record<Name, readonly BasicStatement[]>>,
  heapSize: number,
) => Executable<Name>;

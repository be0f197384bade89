import type { LifetimeSample } from "../contract.ts";

/** Lifetimes on their way from a table. A row of the table may give none, one or two. */
export interface Lives extends Omit<LifetimeSample, "line" | "names"> {
  /** The row of data that each came from. */
  readonly row: Uint32Array;
}

/** One lifetime, for the forms of table that are read a row at a time. */
export interface Life {
  readonly row: number;
  readonly time: number;
  readonly upper: number;
  readonly entry: number;
  readonly count: number;
  readonly running: number;
  readonly assetAge?: number;
}

export function lifeAt({ row, time, upper, entry, count, running }: Lives, at: number): Life {
  return {
    row: row[at]!,
    time: time[at]!,
    upper: upper[at]!,
    entry: entry[at]!,
    count: count[at]!,
    running: running[at]!,
  };
}

export function livesOf(lives: readonly Life[]): Lives {
  const column = (name: keyof Life): Float64Array => new Float64Array(lives.map((life) => life[name]!));
  return {
    row: new Uint32Array(column("row")),
    time: column("time"),
    upper: column("upper"),
    entry: column("entry"),
    count: column("count"),
    running: new Uint8Array(column("running")),
    ...(lives[0]?.assetAge !== undefined && { assetAge: column("assetAge") }),
  };
}

/** A life for each row, which stands for one unit until the counts are read. */
export function lifeForEachRow(ages: Pick<Lives, "time" | "upper" | "entry" | "running">): Lives {
  const { length } = ages.time;
  return { ...ages, count: new Float64Array(length).fill(1), row: new Uint32Array(length).map((_, row) => row) };
}

import type { Warning } from "@monro/simulation";

/** A table in CSV, TSV or xlsx: its path or file URL, `"-"` for standard input, or its content. */
export type TableFile = string | URL | Blob;

/** How to read a table. Each of these is found from the file where that is unambiguous. */
export interface TableOptions {
  /** The sheet of a workbook, by name or by number from 1. */
  readonly sheet?: string | number;
  /** The character between cells, or `"tab"` or `"space"`. */
  readonly delimiter?: string;
  /** The decimal mark: `"point"` (1,234.5) or `"comma"` (1.234,5). */
  readonly decimal?: string;
  /** The order of a date's parts: `"dmy"`, `"mdy"` or `"ymd"`. */
  readonly dateOrder?: string;
  /** The encoding of a text file that is neither Unicode nor Windows-1252, such as `"windows-1251"`. */
  readonly encoding?: string;
  /** Keeps only some rows: `"column=value"` or `"column!=value"`, or a list of these. */
  readonly where?: string | readonly string[];
}

/** How to read lifetimes. A column is given by its name, or by its number from 1. */
export interface LifetimeOptions extends TableOptions {
  /** The age at failure, or when last seen running. */
  readonly timeColumn?: string;
  /** Whether the unit failed. */
  readonly eventColumn?: string;
  /** The value, or values separated by commas, that mean a failure in the event column. */
  readonly failed?: string | number | boolean;
  /** The age, or the date, at which observation began (left truncation). */
  readonly entryColumn?: string;
  /** How many units a row stands for. */
  readonly countColumn?: string;
  /** The age at which a unit was found failed, where it failed some time after the age in the time column. */
  readonly upperColumn?: string;
  /** The date of installation, in place of an age. */
  readonly installColumn?: string;
  /** The date of failure or removal; empty for a unit in service. */
  readonly removalColumn?: string;
  /** The date up to which units in service are known to have run, such as `"2024-12-31"`. */
  readonly asOf?: string;
  /** The unit of ages that are taken from dates: `"d"` (the default), `"y"`, `"h"`, `"min"` or `"s"`. */
  readonly timeUnit?: string;
  /** A column that names each row's type of asset. */
  readonly by?: string;
  /** A column that names each row's asset. The rows of one asset are its successive failures. */
  readonly assetColumn?: string;
  /** A column that names each failure's mode. Each mode is fitted with all other rows censored. */
  readonly modeColumn?: string;
}

/** How to read a log of jobs. A column is given by its name, or by its number from 1. */
export interface LogOptions extends TableOptions {
  /** When each job arrived. */
  readonly arrivalColumn?: string;
  /** How long each job held a server. `"talk+hold"` adds two columns. */
  readonly durationColumn?: string;
  /** When each job ended, in place of a duration or of an arrival. */
  readonly endColumn?: string;
  /** How many jobs a row stands for, in a log of totals. */
  readonly countColumn?: string;
  /** How many servers a job holds at once. */
  readonly sizeColumn?: string;
  /** The unit of durations, targets and results: `"ns"`, `"us"`, `"ms"`, `"s"`, `"min"`, `"h"` or `"d"`. */
  readonly timeUnit?: string;
  /** The unit of arrivals that are plain numbers, where it is not that of the durations. */
  readonly arrivalUnit?: string;
}

/** One column that was read. */
export interface ColumnUse {
  /** What it was taken for, such as `"time"`, `"event"` or `"arrival"`. */
  readonly role: string;
  /** Its header in the file. */
  readonly name: string;
  /** How its cells were understood, such as `"numbers with a decimal comma"`. */
  readonly readAs: string;
}

/** What was read, and how. */
export interface DataSource {
  /** The file's name, or `"standard input"`. */
  readonly file: string;
  /** The file's form, such as `"UTF-8 text separated by semicolons"`. */
  readonly format: string;
  /** The rows of data. */
  readonly rows: number;
  /** The columns that were read. */
  readonly columns: readonly ColumnUse[];
  /** The headers of all other columns. One that could change the answer also brings a warning. */
  readonly unused?: readonly string[];
}

/** Lifetimes, a row at each index. */
export interface LifetimeSample {
  /** The age at failure, or the last age at which the unit was known to run. */
  readonly time: Float64Array;
  /** The age by which it had failed: `time` for an exact failure, and `Infinity` if it was not seen to fail. */
  readonly upper: Float64Array;
  /** The age at which observation began. */
  readonly entry: Float64Array;
  /** How many units the row stands for. */
  readonly count: Float64Array;
  /** 1 where the unit is still in service; 0 where it failed or was removed. */
  readonly running: Uint8Array;
  /** Where assets fail repeatedly: the asset's own age when this life began, at its last failure. */
  readonly assetAge?: Float64Array;
  /** The line of the file, or the row of the sheet, that each came from. */
  readonly line?: Uint32Array;
  /** Where the table names its units: by `line`, the names of those in service, or of about the oldest 20,000. */
  readonly names?: ReadonlyMap<number, string>;
}

/** A table of lifetimes. */
export interface Lifetimes extends LifetimeSample {
  /** The unit of the ages, where the file states one. */
  readonly unit: string | null;
  /** The rows of each type of asset, where `by` was given, or the lifetimes under each mode of failure. */
  readonly groups?: ReadonlyMap<string, LifetimeSample>;
  /** How many assets the lifetimes are the successive failures of, where they are. */
  readonly assets?: number;
  /** What was read, and how. */
  readonly source: DataSource;
  /** Doubts about the reading. */
  readonly warnings: readonly Warning[];
}

/** A log of jobs in order of arrival; ties keep the file's order. All times are in `unit`. */
export interface Log {
  /** When each job arrived, counted from the first. */
  readonly arrivals: Float64Array;
  /** The time from each arrival to the next. */
  readonly gaps: Float64Array;
  /** How long each job held a server. */
  readonly durations: Float64Array;
  /** True where the times had a zone or were counted from 1970. They are then given in UTC. */
  readonly isUtc?: boolean;
  /** How many servers each job held, where the log says so. */
  readonly sizes?: Float64Array;
  /** True where the jobs were made up from a log of totals, so that each duration is an average. */
  readonly fromTotals?: boolean;
  /** The unit of time, where it is known. */
  readonly unit: string | null;
  /** The first arrival: seconds since 1970 or since midnight, or else a plain number in `unit`. */
  readonly origin: {
    readonly kind: "date" | "time-of-day" | "number";
    readonly value: number;
    /** For a time of day: its day of the week, from 0 for Monday, where the log names it. */
    readonly weekday?: number;
  };
  /** What was read, and how. */
  readonly source: DataSource;
  /** Doubts about the reading. */
  readonly warnings: readonly Warning[];
}

/** A family of lifetime laws. */
export type Family = "weibull" | "exponential" | "lognormal" | "gamma";

import type { DataSource, LogOptions } from "@monro/data";
import type { Estimate } from "@monro/statistics";
import type { DecisionRunOptions, RunSummary, Stopped } from "../run/run-contract.ts";

/** What `capacity` accepts: `servers` with `speedPrice` or a target, or a target alone. */
export interface CapacityOptions extends LogOptions, DecisionRunOptions {
  /** How many equal servers share the queue. Left out, the fewest that meet `target` are found. */
  readonly servers?: number;
  /** The price of the whole pool's speed: the cost is the mean time in the system + `speedPrice` × speed. */
  readonly speedPrice?: number;
  /** A limit on the time in the system, such as `"p95=2"`, `"p99.9=500ms"` or `"mean=1.5"`. */
  readonly target?: string;
  /** In place of `target`, a limit on waiting alone: `"p80=20s"` has 80% of the jobs start within 20 s. */
  readonly waitTarget?: string;
  /** The mean of an exponential time after which a waiting job leaves, in the log's unit or as in `"3min"`. */
  readonly patience?: number | string;
  /** The traffic to plan for, as a multiple of the log's. */
  readonly growth?: number;
  /** Find the servers of each hour of the day (`"hour"`) or of the week (`"weekday-hour"`). */
  readonly schedule?: string;
}

/** How the jobs fare that arrive in some stretch of time, under the answer. */
export interface Service {
  /** How many arrive. */
  readonly jobs: number;
  /** The servers that their work would keep busy at speed 1. */
  readonly load: number;
  /** The share of the servers' time on duty that they are busy. */
  readonly utilisation: number;
  /** The mean time in the queue, also of jobs that give up. */
  readonly meanWait: number;
  /** With a target: the share that are served within its limit. */
  readonly withinLimit?: number;
  /** With `patience`: the share that give up. */
  readonly abandoned?: number;
}

/** One hour of a schedule. */
export interface SchedulePeriod extends Service {
  /** The hours from midnight, or from the midnight that begins Monday, to its start. */
  readonly period: number;
  /** Its start, such as `"09:00"` or `"Mon 09:00"`. */
  readonly name: string;
  /** The servers on duty. The interval shows how the period's own jobs differ. */
  readonly servers: Estimate;
  /** What the Erlang C formula picks for this period's rate and mean duration. */
  readonly erlangC?: number;
}

/** The time that jobs spend waiting and in service. */
export interface TimeInSystem {
  /** Its mean. */
  readonly mean: number;
  /** Its 95th percentile. */
  readonly p95: number;
}

/** How fast the servers must be, or how many. A speed of 1 is that of the log. */
export interface CapacityResult extends RunSummary {
  /** What was asked: the speed of least cost, the least speed for a target, or the fewest servers for it. */
  readonly question: "cheapest-speed" | "least-speed" | "fewest-servers";
  /** `servers` for `"fewest-servers"`, else `speed`. The interval shows how the log's periods differ. */
  readonly optimum: { readonly speed?: Estimate; readonly servers?: Estimate };
  /** At the optimum: the cost, or the statistic that the target limits. */
  readonly objective: Estimate;
  /** The number of servers, as given or as found. */
  readonly servers: number;
  /** The price of speed, where one was given. */
  readonly speedPrice?: number;
  /** The target, where one was given: `statistic` is `"mean"` or a percentile such as `"p95"`. */
  readonly target?: { readonly statistic: string; readonly limit: number; readonly onWait?: boolean };
  /** The mean patience, where one was given. */
  readonly patience?: number;
  /** The traffic as a multiple of the log's, where that is not 1. All figures are then for that traffic. */
  readonly growth?: number;
  /** With the option of that name: each hour. `servers` and `optimum.servers` are then those of the hour with most. */
  readonly schedule?: readonly SchedulePeriod[];
  /** With a schedule: its sum, and what it is to be compared with. */
  readonly staffing?: {
    /** The server-hours of one day or week. */
    readonly serverHours: number;
    /** The fewest servers that meet the target in every period if their number never changes. */
    readonly flatServers: number;
    /** The sum of the schedule by Erlang C, and how many periods miss the target when the log is replayed under it. */
    readonly erlangC?: { readonly serverHours: number; readonly periodsMissed: number };
  };
  /** How all jobs fare under the answer. */
  readonly service: Service & { readonly longestWait: number };
  /** The same in spans of the log's own calendar. Each starts `at` so long after the first arrival. */
  readonly timeline: readonly (Service & { readonly from: string; readonly at: number; readonly length: number })[];
  /** The time in the system at the optimum. */
  readonly timeInSystem: TimeInSystem;
  /** The same servers at speed 1. */
  readonly today: TimeInSystem & { readonly objective: number };
  /** The period with the most work for its length. `load` is the servers that it keeps busy at speed 1. */
  readonly busiest: {
    readonly from: string;
    readonly to: string;
    readonly jobs: number;
    readonly load: number;
    /** The speed, or the number of servers, that this period alone calls for; `Infinity` if none will do. */
    readonly needs: number;
  };
  /** What the steady-state M/M/c formula (Erlang C) picks; `null` where it finds nothing or does not apply. */
  readonly textbook: {
    /** Its speed, or its number of servers. */
    readonly choice: number;
    /** The objective that it predicts there. */
    readonly predicted: number;
    /** The objective that the log gives there. */
    readonly actual: number;
  } | null;
  /** The log in figures. `load` is the mean number of busy servers at speed 1. */
  readonly log: {
    readonly jobs: number;
    readonly from: string;
    readonly to: string;
    readonly span: number;
    readonly meanDuration: number;
    readonly load: number;
    /** How many periods, of equally many jobs, the intervals come from. */
    readonly periods: number;
  };
  /** For a plot: the objective at each speed, or at each number of servers. */
  readonly curve: readonly { readonly at: number; readonly objective: number }[];
  /** For a plot: the load in equal spans of time, each starting `at` so long after the first arrival. */
  readonly load: readonly { readonly at: number; readonly load: number }[];
  /** The unit of time, where it is known. */
  readonly unit: string | null;
  /** What was read, and how. */
  readonly source: DataSource;
  /** Why the search ended. */
  readonly stopped: Stopped;
}

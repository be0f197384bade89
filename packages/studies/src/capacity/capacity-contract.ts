import type { DataSource, LogOptions } from "@monro/data";
import type { Estimate } from "@monro/statistics";
import type { DecisionRunOptions, RunSummary, Stopped } from "../run/run-contract.ts";

/** What `capacity` accepts: `servers` with `speedPrice` or `target`, or `target` alone. */
export interface CapacityOptions extends LogOptions, DecisionRunOptions {
  /** How many equal servers share the queue. Left out, the fewest that meet `target` are found. */
  readonly servers?: number;
  /** The price of the whole pool's speed: the cost is the mean time in the system + `speedPrice` × speed. */
  readonly speedPrice?: number;
  /** A limit on the time in the system, such as `"p95=2"`, `"p99.9=500ms"` or `"mean=1.5"`. */
  readonly target?: string;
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
  readonly target?: { readonly statistic: string; readonly limit: number };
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
  /** What the steady-state M/M/c formula picks; `null` where it finds nothing. */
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

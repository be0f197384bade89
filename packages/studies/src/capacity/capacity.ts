import { type Log, quote, readLog, refuse, type TableFile } from "@monro/data";
import {
  checkAlreadyRead,
  checkCount,
  checkOptionNames,
  checkPositive,
  LOG_OPTIONS,
} from "../from-data/data-options.ts";
import { DECISION_RUN_OPTIONS, runOptionsOf } from "../from-data/decision-run.ts";
import { checkRunOptions } from "../run/run-options.ts";
import type { CapacityOptions, CapacityResult, TimeInSystem } from "./capacity-contract.ts";
import { cheapestSpeed } from "./cheapest-speed.ts";
import { capacityDoubts } from "./doubts.ts";
import { fewestServers } from "./fewest-servers.ts";
import { leastSpeed } from "./least-speed.ts";
import { busiestPeriod, loadOverTime, profileOf } from "./log-profile.ts";
import type { Question } from "./question.ts";
import { meanOf, percentileOf, Queue } from "./queue.ts";
import { parseTarget, type Target } from "./target.ts";

const MOST_SERVERS = 1_000_000;

function checkOptions(options: CapacityOptions): void {
  checkOptionNames("capacity", options, ["servers", "speedPrice", "target", ...LOG_OPTIONS, ...DECISION_RUN_OPTIONS]);
  const { servers, speedPrice, target } = options;
  if ((speedPrice === undefined) === (target === undefined)) {
    refuse("Give either --speed-price C, for the speed of least cost, or --target p95=T, for what meets a limit.");
  }
  if (speedPrice !== undefined) checkPositive("--speed-price", speedPrice);
  if (speedPrice !== undefined && servers === undefined)
    refuse("--speed-price needs --servers: how many share the queue.");
  if (servers !== undefined) checkCount("--servers", servers, MOST_SERVERS);
  checkRunOptions(runOptionsOf(options));
}

async function logOf(file: TableFile | Log, options: CapacityOptions): Promise<Log> {
  const isRead = typeof file === "object" && file !== null && "arrivals" in file;
  if (isRead) checkAlreadyRead(options, LOG_OPTIONS, "readLog");
  const log = isRead ? file : await readLog(file, options);
  const name = quote(log.source.file);
  if (log.arrivals.length < 2) refuse(`${name} holds only one job. A queue needs at least two.`);
  if (log.arrivals.at(-1) === 0) refuse(`All jobs of ${name} arrive at the same time. Check --arrival-column.`);
  if (!log.durations.some((duration) => duration > 0))
    refuse(`All durations in ${name} are 0. Check --duration-column.`);
  return log;
}

function questionOf(options: CapacityOptions, target: Target | undefined): Question {
  const { servers, speedPrice } = options;
  if (!target) return cheapestSpeed(servers!, speedPrice!, runOptionsOf(options));
  return servers === undefined ? fewestServers(target, options) : leastSpeed(servers, target, options);
}

function timeInSystemOf(times: Float64Array): TimeInSystem {
  return { mean: meanOf(times), p95: percentileOf(times, 0.95) };
}

/**
 * Replays a log of jobs, first come first served, to find how fast the servers must be, or how many.
 *
 * @example
 * const { optimum } = await capacity("requests.csv", { servers: 4, target: "p95=2" });
 */
export async function capacity(file: TableFile | Log, options: CapacityOptions): Promise<CapacityResult> {
  checkOptions(options ?? {});
  const targetIn = options.target === undefined ? undefined : parseTarget(options.target);
  const log = await logOf(file, options);
  const target = targetIn?.(log.unit);
  const question = questionOf(options, target);
  const queue = new Queue(log);
  const { choice, run } = await question.answer(queue);

  const timesAt = (at: number): Float64Array => queue.replay(question.poolOf(at).servers, question.poolOf(at).speed);
  const objectiveAt = (at: number): number => question.objectiveOf(timesAt(at), at);
  const pool = question.poolOf(choice.value);
  const choosesServers = question.name === "fewest-servers";
  const today = choosesServers ? choice.value : 1;
  const profile = profileOf(log);
  const busiest = busiestPeriod(log);
  const textbook = question.textbook({
    arrivalRate: (profile.jobs - 1) / profile.span,
    meanDuration: profile.meanDuration,
  });
  return {
    question: question.name,
    optimum: choosesServers ? { servers: choice } : { speed: choice },
    objective: question.estimateObjective(timesAt(choice.value), choice.value),
    servers: pool.servers,
    ...(target ? { target: { statistic: target.statistic, limit: target.limit } } : { speedPrice: options.speedPrice }),
    timeInSystem: timeInSystemOf(timesAt(choice.value)),
    today: { ...timeInSystemOf(timesAt(today)), objective: objectiveAt(today) },
    busiest: { ...busiest.period, needs: question.needs(new Queue(busiest.jobs)) },
    textbook: textbook.choice === Infinity ? null : { ...textbook, actual: objectiveAt(textbook.choice) },
    log: profile,
    curve: question.around(choice.value).map((at) => ({ at, objective: objectiveAt(at) })),
    load: loadOverTime(log),
    unit: log.unit,
    source: log.source,
    ...run,
    warnings: [...log.warnings, ...capacityDoubts(log, profile, pool, target), ...run.warnings],
  };
}

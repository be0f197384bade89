import { type Log, quote, readLog, refuse, type TableFile } from "@monro/data";
import {
  checkAlreadyRead,
  checkCount,
  checkOptionNames,
  checkPositive,
  LOG_OPTIONS,
} from "../from-data/data-options.ts";
import { DECISION_RUN_OPTIONS, runOptionsOf } from "../from-data/decision-run.ts";
import { positiveTime } from "../from-data/time-amount.ts";
import { checkRunOptions } from "../run/run-options.ts";
import type { CapacityOptions, CapacityResult } from "./capacity-contract.ts";
import { cheapestSpeed } from "./cheapest-speed.ts";
import { capacityDoubts } from "./doubts.ts";
import { fewestServers } from "./fewest-servers.ts";
import { leastSpeed } from "./least-speed.ts";
import { busiestPeriod, loadOverTime, profileOf } from "./log-profile.ts";
import { describeOutcome } from "./outcome.ts";
import { between } from "./periods.ts";
import type { Plan, Question } from "./question.ts";
import { Queue } from "./queue.ts";
import { alwaysStaffed, largestOf } from "./replay.ts";
import { CYCLES, type Cycle, planSchedule } from "./schedule/schedule.ts";
import { meanOf, percentileOf } from "./statistics.ts";
import { limitsWait, parseTarget, type Target, targetText } from "./target.ts";
import { type Traffic, trafficOf } from "./traffic.ts";

const OWN_OPTIONS = ["servers", "speedPrice", "target", "waitTarget", "patience", "growth", "schedule"];
const MOST_SERVERS = 1_000_000;
/** Beyond this, the copies of a log say more about how they were made than about the traffic. */
const MOST_GROWTH = 100;

function checkOptions(options: CapacityOptions): void {
  checkOptionNames("capacity", options, [...OWN_OPTIONS, ...LOG_OPTIONS, ...DECISION_RUN_OPTIONS]);
  const { servers, speedPrice, target, waitTarget, patience, growth = 1, schedule } = options;
  if ([speedPrice, target, waitTarget].filter((aim) => aim !== undefined).length !== 1) {
    refuse(
      "Give either --speed-price C, for the speed of least cost, or one limit: --target p95=T on the time in the " +
        "system, or --wait-target p80=T on waiting.",
    );
  }
  if (speedPrice !== undefined) checkPositive("--speed-price", speedPrice);
  if (speedPrice !== undefined && patience !== undefined)
    refuse("--patience needs a target, since a cost of time alone would favour making jobs give up.");
  if (schedule !== undefined && !Object.hasOwn(CYCLES, schedule))
    refuse(`--schedule is ${quote(String(schedule))}. It must be hour or weekday-hour.`);
  if (schedule !== undefined && (servers !== undefined || speedPrice !== undefined))
    refuse("--schedule finds the servers of each hour for a target. Leave out --servers and --speed-price.");
  if (speedPrice !== undefined && servers === undefined)
    refuse("--speed-price needs --servers: how many share the queue.");
  if (servers !== undefined) checkCount("--servers", servers, MOST_SERVERS);
  checkPositive("--growth", growth);
  if (growth > MOST_GROWTH)
    refuse(`--growth is a factor of at most ${MOST_GROWTH}, such as 1.2 for 20% more; got ${growth}.`);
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
  if (options.servers! < largestOf(log))
    refuse(
      `A job of ${name} holds ${largestOf(log)} servers, which is more than --servers. Raise that, or give --size-column none.`,
    );
  return log;
}

function questionOf(options: CapacityOptions, target: Target | undefined): Question {
  const { servers, speedPrice } = options;
  if (!target) return cheapestSpeed(servers!, speedPrice!, runOptionsOf(options));
  return servers === undefined ? fewestServers(target, options) : leastSpeed(servers, target, options);
}

/** Answers a question about one pool of servers that are always on duty. */
async function planPool(log: Traffic, question: Question, target: Target | undefined): Promise<Plan> {
  const queue = new Queue(log, target);
  const { choice, run } = await question.answer(queue);
  const timesAt = (at: number): Float64Array => queue.replay(question.poolOf(at).servers, question.poolOf(at).speed);
  const objectiveAt = (at: number): number => question.objectiveOf(timesAt(at), at);
  const { servers, speed } = question.poolOf(choice.value);
  const { jobs, span, meanDuration } = profileOf(log);
  const textbook = log.sizes ? undefined : question.textbook({ arrivalRate: (jobs - 1) / span, meanDuration });
  const choosesServers = question.name === "fewest-servers";
  const atSpeed1 = choosesServers ? undefined : new Queue(log).replay(servers, 1);
  const fields = {
    optimum: choosesServers ? { servers: choice } : { speed: choice },
    objective: question.estimateObjective(timesAt(choice.value), choice.value),
    servers,
    ...(atSpeed1 && {
      today: { mean: meanOf(atSpeed1), p95: percentileOf(atSpeed1, 0.95), objective: objectiveAt(1) },
    }),
    textbook: textbook && textbook.choice < Infinity ? { ...textbook, actual: objectiveAt(textbook.choice) } : null,
    curve: question.around(choice.value).map((at) => ({ at, objective: objectiveAt(at) })),
  };
  const staffing = alwaysStaffed(servers);
  queue.detailed.run(staffing, speed);
  return { fields, run, outcome: { replay: queue.detailed, staffing, speed, target } };
}

/** An answer that is only a least amount. */
function openAbove({ optimum, schedule, ...fields }: Plan["fields"]): Plan["fields"] {
  const open = <Each extends typeof optimum>(each: Each, key: keyof typeof optimum): Each =>
    each[key] ? { ...each, [key]: between(each[key].value, each[key].interval[0], Infinity) } : each;
  const periods = schedule?.map((period) => (period.jobs > 0 ? open(period, "servers") : period));
  return { ...fields, optimum: open(open(optimum, "servers"), "speed"), ...(periods && { schedule: periods }) };
}

/**
 * Replays a log of jobs, first come first served, to find how fast the servers must be, or how many, or how many in
 * each hour.
 *
 * @example
 * const { optimum } = await capacity("requests.csv", { servers: 4, target: "p95=2" });
 * const { schedule } = await capacity("calls.csv", { waitTarget: "p80=20s", schedule: "hour" });
 */
export async function capacity(file: TableFile | Log, options: CapacityOptions): Promise<CapacityResult> {
  checkOptions(options ?? {});
  const { waitTarget, schedule, growth = 1, seed = 1 } = options;
  const patienceIn = options.patience === undefined ? undefined : positiveTime("--patience", options.patience);
  const isCounted = [waitTarget, schedule, patienceIn].some((given) => given !== undefined);
  const [flag, text] =
    waitTarget === undefined ? (["--target", options.target] as const) : (["--wait-target", waitTarget] as const);
  const targetIn = text === undefined ? undefined : parseTarget(flag, text, isCounted);
  const read = await logOf(file, options);
  const [target, patience] = [targetIn?.(read.unit), patienceIn?.(read.unit)];
  if (target && target.share === undefined && target.limit >= patience!)
    refuse(
      `${targetText(target)} is met by letting every job give up. Give a limit below --patience, or a percentile.`,
    );

  // A percentile of the time in the system turns on the longest durations, of which totals say nothing.
  const isLeast = read.fromTotals === true && target?.share !== undefined && !limitsWait(target);
  const log = trafficOf(read, { growth, patience, spreadsDurations: read.fromTotals === true && !isLeast, seed });
  const question = questionOf(options, target);
  const { fields, run, outcome } =
    schedule === undefined
      ? await planPool(log, question, target)
      : await planSchedule(log, target!, schedule as Cycle, options);
  const described = describeOutcome(log, outcome);
  const profile = profileOf(log);
  const busiest = busiestPeriod(log);
  return {
    question: question.name,
    today: { ...described.timeInSystem, objective: fields.objective.value },
    ...(isLeast ? openAbove(fields) : fields),
    ...(target
      ? { target: { statistic: target.statistic, limit: target.limit, ...(limitsWait(target) && { onWait: true }) } }
      : { speedPrice: options.speedPrice }),
    ...(patience && { patience }),
    ...(growth !== 1 && { growth }),
    ...described,
    busiest: { ...busiest.period, needs: question.needs(new Queue(busiest.jobs, target)) },
    log: profile,
    load: loadOverTime(log),
    unit: log.unit,
    source: log.source,
    ...run,
    warnings: [...log.warnings, ...capacityDoubts(read, profile, outcome, isLeast), ...run.warnings],
  };
}

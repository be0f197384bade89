import { parseNumber } from "../cells/numbers.ts";
import { unitOfHeader } from "../cells/units.ts";
import { holdsUnits } from "../columns/row-units.ts";
import type { Log, LogOptions } from "../contract.ts";
import { quote, quoteAll } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { isIdentifier } from "../table/column-picker.ts";
import type { Concern, Unused } from "../table/unused-columns.ts";
import { COUNT, END, holdsDaysOnly, holdsHours, type LogColumns, NOT_THE_WHOLE, SIZE, START } from "./log-columns.ts";
import { holdsDays } from "./weekdays.ts";

const JOB_NAME = /^((job|request|req|call|contact|session|task|ticket|order|trace|case) ?(id|no|nr|number)?|id|uuid)$/;
const POOL = /\b(queue|partition|pool|skill|team|cluster|site|station|department|branch|region|location|campaign)\b/;
const UNSERVED =
  /abandon|missed|cancel|reject|dropped|no answer|unanswered|voicemail|pending|no ?show|blocked|balk|renege/i;
const SERVED_HEADER = /\b(answered|served|handled|connected)\b/;
const WORK = /\b(hold|wrap\w*|acw|after call|set ?up|clean\w*|talk|service|processing|handl\w+|travel|duration|time)\b/;
/** Headers of times during which no server is held, or that are only a limit or another statistic. */
const NOT_WORK =
  /\b(wait\w*|queue\w*|ring\w*|delay|asa|answer\w*|abandon\w*|ivr|limit|timelimit|max|p\d+|median|req|requested|latency|response|since|between|inter ?arrival|stamp|zone|arriv\w+)\b/;
const MAYBE_SIZE = /\b(gpus?|threads|slots|servers|workers|staff|beds|seats|crew|party|n?tasks)\b/;
const RATE = /\b([rqt]ps|rpm|(arrival|request|call) rate|rate$|throughput|per (sec|second|min|minute|hour))\b/;
const CALENDAR = /\b(hour|minute|day|week|weekday|dow|month|quarter|year)\b/;
const WAIT = /\b(wait\w*|queue\w*|delay)\b/;
/** With fewer waits than this, all may be shorter than their durations by chance. */
const FEWEST_WAITS = 10;

function holdsTimes({ column: { kind }, words }: Unused): boolean {
  if (START.test(words) || END.test(words)) return false;
  return (
    kind === "clock" || ((kind === "number" || kind === "quantity") && (WORK.test(words) || !!unitOfHeader(words)))
  );
}

/** Whether an id repeats as a job's would: under a job's header, or in rows that follow each other, as a user's does not. */
function repeatsJobs({ column: { sample }, words, values, filled }: Unused): boolean {
  if (values.length === filled || values.length <= filled / 20) return false;
  const following = sample.filter((cell, row) => cell === sample[row - 1]).length;
  return JOB_NAME.test(words) || (/\b(id|uuid)$/.test(words) && 2 * following > sample.length - new Set(sample).size);
}

/** Whether no wait is longer than its row's duration, as where the duration includes it. */
function liesWithin(waits: Column, durations: Column | undefined): boolean {
  if (!durations || unitOfHeader(waits.words) !== unitOfHeader(durations.words)) return false;
  const pairs = waits.sample
    .map((cell, row) => [parseNumber(cell, "."), parseNumber(durations.sample[row]!, ".")] as const)
    .filter(([wait]) => wait > 0);
  return pairs.length >= FEWEST_WAITS && pairs.every(([wait, duration]) => wait <= duration);
}

/** How an unused column could change the need for servers. A flag that names a column, or `none`, settles its doubt. */
export function logConcerns(
  options: LogOptions,
  columns: LogColumns,
  origin: Log["origin"]["kind"],
  isRegular: boolean,
): Concern[] {
  const withDuration = (more: Column): string => quote([...columns.durations, more].map(({ name }) => name).join("+"));
  const clock = columns.timeOfDay ?? columns.arrival;
  const isCoarse = holdsHours(clock) || holdsDaysOnly(clock);
  const isUnplaced = (unused: Unused): boolean =>
    !holdsTimes(unused) &&
    !NOT_WORK.test(unused.words) &&
    !CALENDAR.test(unused.words) &&
    !START.test(unused.words) &&
    !END.test(unused.words);
  return [
    {
      code: "unread-unit-column",
      applies: ({ column }) => holdsUnits(column),
      advice: (_, { values }) =>
        `It holds units (${quoteAll(values)}). If they are those of the durations, take the unit out of their header, or pick one with --where.`,
    },
    {
      code: "unread-day-column",
      applies: ({ column, words, values }) =>
        origin !== "date" &&
        values.length > 1 &&
        (column.kind === "date" ||
          holdsDays(column) ||
          /^(day|week ?day|week|month|year|run|replication)$/.test(words)),
      advice: (name) =>
        "If the arrival times start again with each of its values, the rows were laid over each other, which " +
        `overstates the load. Give full dates, or pick one with --where ${name}=VALUE.`,
    },
    {
      code: "unread-date-column",
      applies: ({ words, values }) =>
        isCoarse && values.length > 1 && /^(minute|min|time( of day)?|hh ?mm)$/.test(words),
      advice: () =>
        "If it says when in its day or hour each job came, write that in one column with the rest, as in 2024-12-31 14:30.",
    },
    {
      code: "waiting-included",
      applies: ({ column, words }) => WAIT.test(words) && liesWithin(column, columns.durations[0]),
      advice: () =>
        "None of its waits is longer than the job's duration, so the durations may include them, which overstates the " +
        "need. If so, add a column with the difference, and name it with --duration-column.",
    },
    {
      code: "arrivals-like-starts",
      applies: (unused) => START.test(columns.arrival.words) && WAIT.test(unused.words) && holdsTimes(unused),
      advice: () =>
        `If ${quote(columns.arrival.name)} is when service began, the jobs came that much earlier, and in sharper ` +
        "bursts. Add a column of those times, and name it with --arrival-column.",
    },
    {
      code: "repeated-ids",
      applies: repeatsJobs,
      advice: () =>
        "Its values repeat, but each row was read as a job. If some are parts or copies of one, drop them with --where.",
    },
    {
      code: "unread-outcome-column",
      applies: ({ column, words, values }) =>
        values.length > 1 &&
        values.length <= 20 &&
        (column.kind === "text" || values.length === 2) &&
        (SERVED_HEADER.test(words) || UNSERVED.test(words) || values.some((value) => UNSERVED.test(value))),
      advice: (name, { values }) =>
        `It seems to say which jobs were served (${quoteAll(values)}), but every row was replayed. To leave some out, give --where ${name}!=VALUE.`,
    },
    {
      code: "unread-pool-column",
      applies: (unused) =>
        POOL.test(unused.words) &&
        unused.values.length > 1 &&
        unused.values.length <= unused.filled / 2 &&
        !holdsTimes(unused),
      advice: (name, { values }) =>
        `All jobs were given one pool of servers. If each of ${quoteAll(values)} has its own, ask for each with --where ${name}=VALUE.`,
    },
    {
      code: "unread-duration-column",
      applies: (unused) =>
        holdsTimes(unused) &&
        !NOT_WORK.test(unused.words) &&
        !NOT_THE_WHOLE.test(unused.words) &&
        !CALENDAR.test(unused.words),
      advice: (_, { column }) =>
        `If a server is held for that time too, give --duration-column ${withDuration(column)}.`,
    },
    {
      code: "unread-size-column",
      applies: ({ column, words, mayCount, values }) =>
        options.sizeColumn === undefined &&
        !columns.size &&
        (SIZE.test(words)
          ? column.kind === "number" && values.some((value) => +value !== 1)
          : mayCount && MAYBE_SIZE.test(words)),
      advice: (name) =>
        `Each job was given one server. If it says how many a job holds, give --size-column ${name}; if not, --size-column none.`,
    },
    {
      code: "unread-size-column",
      applies: ({ values }) =>
        options.sizeColumn === undefined &&
        !columns.size &&
        values.some((value) => /\b([cg]pu|node)s?[=:]\d/.test(value)),
      advice: () =>
        "Each job was given one server. To count processors, export them in a column of their own, such as NCPUS.",
    },
    {
      code: "unread-count-column",
      applies: ({ column, words }) =>
        options.countColumn === undefined &&
        !columns.count &&
        column.kind === "number" &&
        (RATE.test(words) || (isRegular && !isIdentifier(column))),
      advice: () =>
        "The rows may be totals for spans of time, but each was read as one job. If so, name the column of their number, " +
        'or of a rate headed as in "calls per hour", with --count-column; if not, give --count-column none.',
    },
    {
      code: "unread-count-column",
      applies: (unused) =>
        options.countColumn === undefined &&
        !SIZE.test(unused.words) &&
        !MAYBE_SIZE.test(unused.words) &&
        unused.mayCount &&
        (isUnplaced(unused) || COUNT.test(unused.words)),
      advice: (name) =>
        `If it says how many jobs a row stands for, give --count-column ${name}; if how many servers a job holds, ` +
        `--size-column ${name}; if neither, --count-column none.`,
    },
    {
      code: "unread-number-column",
      applies: (unused) => options.durationColumn === undefined && unused.mayMeasure && isUnplaced(unused),
      advice: (_, { column }) =>
        `If it is a time for which a server is held too, give --duration-column ${withDuration(column)}. Each row ` +
        "was read as one job on one server; if the log is a sample of the traffic, scale it with --growth.",
    },
  ];
}

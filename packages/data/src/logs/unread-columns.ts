import { unitOfHeader } from "../cells/units.ts";
import { holdsUnits } from "../columns/row-units.ts";
import type { Log, LogOptions } from "../contract.ts";
import { quote, quoteAll } from "../refusal.ts";
import { isIdentifier } from "../table/column-picker.ts";
import type { Concern, Unused } from "../table/unused-columns.ts";
import { COUNT, END, type LogColumns, NOT_THE_WHOLE, SIZE, START } from "./log-columns.ts";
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
const CALENDAR = /\b(hour|minute|day|week|weekday|dow|quarter)\b/;

function holdsTimes({ column: { kind }, words }: Unused): boolean {
  if (START.test(words) || END.test(words)) return false;
  return (
    kind === "clock" || ((kind === "number" || kind === "quantity") && (WORK.test(words) || !!unitOfHeader(words)))
  );
}

/** How an unused column could change the need for servers. A flag that names a column, or `none`, settles its doubt. */
export function logConcerns(
  options: LogOptions,
  columns: LogColumns,
  origin: Log["origin"]["kind"],
  isRegular: boolean,
): Concern[] {
  const durations = columns.durations.map(({ name }) => name).join("+");
  const isPlainNumber = (unused: Unused): boolean =>
    unused.mayCount &&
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
        (column.kind === "date" || holdsDays(column) || /^(day|week ?day|week|month|run|replication)$/.test(words)),
      advice: (name) =>
        "If the arrival times start again with each of its values, the rows were laid over each other, which " +
        `overstates the load. Give full dates, or pick one with --where ${name}=VALUE.`,
    },
    {
      code: "repeated-ids",
      applies: ({ words, values, filled }) =>
        JOB_NAME.test(words) && values.length < filled && values.length > filled / 20,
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
      advice: (name, { column }) =>
        `If a server is held for that time too, give --duration-column ${durations ? quote(`${durations}+${column.name}`) : name}.`,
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
        options.sizeColumn === undefined && !columns.size && values.some((value) => /\b(cpu|node)s?=\d/.test(value)),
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
        "The rows may be totals for spans of time, but each was read as one job. If so, give the number of jobs in each " +
        "span, and not a rate, with --count-column; if not, give --count-column none.",
    },
    {
      code: "unread-count-column",
      applies: (unused) =>
        options.countColumn === undefined &&
        !SIZE.test(unused.words) &&
        !MAYBE_SIZE.test(unused.words) &&
        (isPlainNumber(unused) || (unused.mayCount && COUNT.test(unused.words))),
      advice: (name) =>
        `If it says how many jobs a row stands for, give --count-column ${name}; if how many servers a job holds, ` +
        `--size-column ${name}; if neither, --count-column none.`,
    },
  ];
}

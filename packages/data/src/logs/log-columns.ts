import { kindOfCell } from "../cells/kinds.ts";
import { parseNumber } from "../cells/numbers.ts";
import { epochOf } from "../columns/epochs.ts";
import { holdsMoments } from "../columns/moments.ts";
import { holdsUnits } from "../columns/row-units.ts";
import type { LogOptions } from "../contract.ts";
import { refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { ColumnPicker, isIdentifier, namesAny, type Role } from "../table/column-picker.ts";
import type { Table } from "../table/table.ts";
import { holdsDays } from "./weekdays.ts";

const POINTS = ["date", "clock", "number"] as const;
const ARRIVAL =
  /(?<!inter )\b(arriv\w*|submit\w*|submission|enqueued?|queued|received|check ?in|time in|ankunft\w*|llegada)\b/;
const TIMED = /^$|\b(time|ms|s|secs?|seconds|min|minutes|hours)\b/;
export const START = /\b(start(ed|time)?|begin|began|beginn|debut|inicio)\b/;
export const END =
  /\b(end(ed|time)?|finish(ed)?|complet(ed|ion)|depart(ure|ed)?|stop(ped)?|done|closed|hang ?up|check ?out|time out|exit|ende|fin)\b/;
/** Headers of a column that holds the time since the arrival before. */
export const GAPS = /\b(inter ?arrivals?|gaps?|iat|between|since (the )?(last|prev\w*)|interval|delta)\b/;
/** Headers of numbers that are arrivals even beside a column of dates, as a count of bytes "received" is not. */
const SURELY_ARRIVAL = /\b(arriv|submit)/;
/** Headers of a part of a job's duration, or of a forecast of it. */
export const NOT_THE_WHOLE =
  /\b(db|database|sql|dns|tls|ssl|connect|handshake|gc|cpu|cache|render|view|init|billed|est|estimated|expected|planned|predicted|scheduled)\b/;

/** Headers of a column that counts the jobs of a row, and of one that counts the servers of a job. */
export const COUNT =
  /^((n|no|nr|num|number|total)( of)? )?(count|cnt|n|volume|hits|anzahl|(request|call|job|contact|arrival|ticket|order|customer|invocation|transaction|visit|chat)(s| count| volume)|offered)( (offered|received|count|total|per \w+))?$/;
export const SIZE =
  /^(n|num|number of|alloc|allocated|req|requested)? ?(cpus|cores|procs|processors|nodes)( (req|requested|alloc|allocated|used))?$/;

/** Headers of the numbered spans of a log of totals, and among them of the hour of the day. */
const SPAN = /^(hour|hr|minute|second)( of (the )?day)?$/;
const HOUR = /^(hour|hr|stunde)( of (the )?day)?$/;

/** Whether a column holds the hour of the day as a number. */
export function holdsHours({ kind, words, sample }: Column): boolean {
  return kind === "number" && HOUR.test(words) && sample.every((cell) => +cell >= 0 && +cell <= 24);
}

const ROLES = {
  arrival: {
    flag: "--arrival-column",
    holds: "the arrival times",
    kinds: [...POINTS, "quantity"],
    names: [
      ARRIVAL,
      /^((date|time|request|job|task|ticket|order|call) )?(created|requested|opened|issued)\b/,
      START,
      /\b(time ?stamp|date ?time|ts|epoch|zeitstempel|horodatage)\b/,
      /\b(created|requested|opened|issued)\b/,
      /^(event |log |request |call |unix )?(time|date|t|when|at|offset|zeit|uhrzeit|datum|heure|fecha|hora)( (utc|local|iso|\w?s|sec\w*|min\w*|h))?$/,
      GAPS,
      SPAN,
    ],
    except: new RegExp(`${END.source}|\\b(bytes|rate|count|duration)\\b`),
  },
  duration: {
    flag: "--duration-column",
    holds: "the durations",
    kinds: ["number", "quantity", "clock"],
    names: [
      /\b(service|processing|handl(e|ing)|run|exec(ution)?|busy|talk) ?(time|duration|\w?s|secs?|seconds|min\w*|h|hours)\b/,
      /\b(duration\w*|dur|aht|stay|\w*dauer|duree|duracion)\b/,
      /\b(elapsed|took|time ?taken|(request|req) ?(time|ms)|wall ?time)\b/,
      /\b(latency|(response|resp) ?(time|ms)|rt)\b/,
      /^(service|work|demand)$/,
    ],
    except: new RegExp(`${START.source}|${END.source}|\\b(wait\\w*|queue\\w*|limit|max|pdd|requested)\\b|\\breq$`),
  },
  start: {
    flag: "--duration-column",
    holds: "the start of service",
    kinds: POINTS,
    names: [START, /\b(answer(ed)?|dequeued|picked)\b/],
  },
  end: {
    flag: "--end-column",
    holds: "the end times",
    kinds: POINTS,
    names: [END, /^respon(se|ded) (at|timestamp|time)$/],
  },
} as const satisfies Record<string, Role>;

/** Whether a header is one that logs have. */
export const isLogHeader: (words: string) => boolean = namesAny(ROLES);

/** The columns of a log. There are `durations` or an `end`. */
export interface LogColumns {
  readonly arrival: Column;
  /** Whether `arrival` holds the ends of the jobs, which then arrived their duration before. */
  readonly isFromEnd: boolean;
  /** The arrival's day, by name or number, where `arrival` holds only its time of day. */
  readonly day?: Column;
  /** The arrival's time of day, where `arrival` holds only its date. */
  readonly timeOfDay?: Column;
  /** The parts of a duration, which are added up. */
  readonly durations: readonly Column[];
  /** When service began, where that is later than the arrival. */
  readonly start?: Column;
  readonly end?: Column;
  readonly count?: Column;
  readonly size?: Column;
  /** Each row's unit of duration. */
  readonly units?: Column;
}

/** Whether a column holds dates without a time of day. */
export function holdsDaysOnly({ kind, sample }: Column): boolean {
  return kind === "date" && sample.every((cell) => !cell.includes(":"));
}

/** An arrival that is split over a column of days and a column of times. */
function findSplitArrival(picker: ColumnPicker, named: Column | undefined): Partial<LogColumns> {
  const days = picker.free.filter(holdsDaysOnly);
  const written = picker.candidates({ ...ROLES.arrival, kinds: ["clock"] });
  const clocks = written.length > 0 ? written : picker.free.filter(holdsHours);
  if (named) {
    if (holdsDaysOnly(named)) return { arrival: named, timeOfDay: picker.find(ROLES.arrival, clocks) };
    const needsDay = (named.kind === "clock" || holdsHours(named)) && days.length === 1;
    return needsDay ? { arrival: picker.find(ROLES.arrival, days), timeOfDay: named } : { arrival: named };
  }
  const likeliest = picker.candidates({ ...ROLES.arrival, kinds: ["date"] });
  if (days.length === 0 || clocks.length === 0 || !likeliest.every(holdsDaysOnly)) return {};
  return { arrival: picker.find(ROLES.arrival, likeliest, days), timeOfDay: picker.find(ROLES.arrival, clocks) };
}

/** Whether a column holds points in time that are finer than days: written out, or counted from 1970. */
function holdsInstants(column: Column): boolean {
  if (holdsMoments(column)) return column.kind !== "clock" && !holdsDaysOnly(column);
  return column.kind === "number" && epochOf(Float64Array.from(column.sample, (cell) => Number(cell) || 0))?.zero === 0;
}

/** Instants go before days, and those before numbers, unless the numbers' header plainly says that they are arrivals. */
function likelyArrivals(picker: ColumnPicker): Column[] {
  const open = picker.free.filter(({ words }) => !END.test(words));
  const dated = open.filter((column) => holdsMoments(column) && column.kind !== "clock");
  const plainly = picker.candidates(ROLES.arrival).filter(({ words }) => ARRIVAL.test(words));
  const lists = [
    plainly.filter((column) => holdsMoments(column) || holdsInstants(column)),
    plainly.filter(({ words }) => SURELY_ARRIVAL.test(words) && !GAPS.test(words)),
    picker.candidates(ROLES.arrival, open.filter(holdsInstants)),
    picker.candidates(ROLES.arrival, dated),
    dated,
    picker.candidates(
      ROLES.arrival,
      open.filter(({ words }) => !GAPS.test(words)),
    ),
    picker.candidates(ROLES.arrival),
  ];
  return lists.find((some) => some.length > 0) ?? [];
}

/** The columns that may hold the whole of a job's duration. */
function wholeDurations(picker: ColumnPicker): Column[] {
  return picker.free.filter(({ words }) => !NOT_THE_WHOLE.test(words));
}

/** Where no header names the durations: a column of durations with their units, or of numbers that speak of time. */
function findUnnamedDuration(picker: ColumnPicker): Column {
  const timed = wholeDurations(picker).filter((column) => {
    const { kind, words } = column;
    const isTimed =
      kind === "number" ? TIMED.test(words) && !isIdentifier(column) : kind === "quantity" || kind === "clock";
    return isTimed && !ROLES.duration.except.test(words);
  });
  return picker.find(ROLES.duration, timed, picker.candidates(ROLES.duration)) ?? picker.refuseMissing(ROLES.duration);
}

/** The columns that `--duration-column` names, with `+` between them unless that is part of a header. */
function namedDurations(table: Table, picker: ColumnPicker, given: string | undefined): Column[] {
  if (given === undefined) return [];
  const names = table.columns.some(({ name }) => name === given) ? [given] : String(given).split("+");
  return names.map((name) => picker.named(ROLES.duration.flag, name)!);
}

/** The one free column of whole numbers whose header fits. Among several, the user is left to choose. */
function findOnly(picker: ColumnPicker, flag: string, header: RegExp): Column | undefined {
  const fitting = picker.free.filter(
    (column) =>
      header.test(column.words) &&
      column.kind === "number" &&
      !(column.words.length < 3 && isIdentifier(column)) &&
      !holdsInstants(column),
  );
  const isWhole = !fitting[0]?.sample.some(
    (cell) =>
      [parseNumber(cell, "."), parseNumber(cell, ",")].every((value) => !Number.isInteger(value)) &&
      kindOfCell(cell) === "number",
  );
  return fitting.length === 1 && isWhole ? picker.take(flag, fitting[0]!) : undefined;
}

/** The column that stands in for the arrivals in a log that gives only each job's end and duration. */
function findEndAlone(picker: ColumnPicker, namedEnd: Column | undefined, hasDurations: boolean): Column | undefined {
  const durations = picker.candidates(ROLES.duration);
  if (!hasDurations && durations.length === 0) return undefined;
  const ends = namedEnd ? [namedEnd] : picker.candidates(ROLES.end);
  const isPoint = (column: Column): boolean => column.kind === "clock" || holdsInstants(column);
  const arrivals = likelyArrivals(picker).filter(
    (column) => !durations.includes(column) && !ends.includes(column) && (isPoint(column) || !ends.some(isPoint)),
  );
  const hasStarts =
    arrivals.length > 0 ||
    picker
      .candidates(ROLES.arrival)
      .some(({ kind, words }) => kind === "clock" && !durations.some((other) => other.words === words));
  return hasStarts && !(namedEnd && hasDurations) ? undefined : (namedEnd ?? picker.find(ROLES.end));
}

/** Finds the columns of a log from the flags, then the headers, then the cells. */
export function findLogColumns(table: Table, options: LogOptions): LogColumns {
  const picker = new ColumnPicker(table);
  const namedArrival = picker.named(ROLES.arrival.flag, options.arrivalColumn);
  const named = namedDurations(table, picker, options.durationColumn);
  const namedEnd = picker.named(ROLES.end.flag, options.endColumn);
  if (namedArrival && named.length > 0 && namedEnd)
    refuse("Give two of --arrival-column, --duration-column and --end-column, not all three.");
  let count = picker.optional("--count-column", options.countColumn);
  let size = picker.optional("--size-column", options.sizeColumn);
  // Under "arrivals" stand counts only where another column holds the times.
  const hasTimes =
    namedArrival !== undefined ||
    picker.free.some((column) => holdsMoments(column) || holdsInstants(column) || SPAN.test(column.words));
  if (options.countColumn === undefined)
    count = findOnly(picker, "--count-column", hasTimes ? COUNT : /^(count|requests|calls)$/);
  if (options.sizeColumn === undefined) size = findOnly(picker, "--size-column", SIZE);

  const endAlone = namedArrival ? undefined : findEndAlone(picker, namedEnd, named.length > 0);
  const split = findSplitArrival(picker, namedArrival ?? endAlone);
  const arrival =
    split.arrival ?? picker.find(ROLES.arrival, likelyArrivals(picker)) ?? picker.refuseMissing(ROLES.arrival);
  const days = arrival.kind === "clock" || holdsHours(arrival) ? picker.free.filter(holdsDays) : [];
  const day = days.length === 1 ? picker.take("a column of days", days[0]!) : undefined;
  const found = {
    ...split,
    arrival,
    isFromEnd: endAlone !== undefined,
    day,
    count,
    size,
    units: picker.free.find(holdsUnits),
  };
  const unnamed =
    named.length > 0 || (namedEnd && !endAlone)
      ? undefined
      : picker.find(ROLES.duration, picker.candidates(ROLES.duration, wholeDurations(picker)));
  const durations = unnamed ? [unnamed] : named;
  if (durations.length > 0) {
    // These two only help to tell the durations' unit, so a doubt about them is no reason to stop.
    const [start, end] = [ROLES.start, ROLES.end].map((role) => picker.candidates(role)[0]);
    return { ...found, durations, start, end };
  }
  const end = endAlone ? undefined : (namedEnd ?? picker.find(ROLES.end));
  if (!end) return { ...found, durations: [findUnnamedDuration(picker)] };
  return { ...found, durations, start: picker.find(ROLES.start), end };
}

import { epochOf } from "../columns/epochs.ts";
import { holdsMoments } from "../columns/moments.ts";
import type { LogOptions } from "../contract.ts";
import { refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { ColumnPicker, isIdentifier, namesAny, type Role } from "../table/column-picker.ts";
import type { Table } from "../table/table.ts";

const POINTS = ["date", "clock", "number"] as const;
const ARRIVAL =
  /(?<!inter )\b(arriv\w*|submit\w*|submission|enqueued?|queued|received|check ?in|time in|ankunft\w*|llegada)\b/;
const TIMED = /^$|\b(time|ms|s|secs?|seconds|min|minutes|hours)\b/;
const START = /\b(start(ed|time)?|begin|began|beginn|debut|inicio)\b/;
const END =
  /\b(end(ed|time)?|finish(ed)?|complet(ed|ion)|depart(ure|ed)?|stop(ped)?|done|closed|hang ?up|check ?out|time out|exit|ende|fin)\b/;
/** Headers of a column that holds the time since the arrival before. */
export const GAPS = /\b(inter ?arrivals?|gaps?|iat|between|since (the )?(last|prev\w*)|interval|delta)\b/;
/** Headers of numbers that are arrivals even beside a column of dates, as a count of bytes "received" is not. */
const SURELY_ARRIVAL = /\b(arriv|submit)/;
/** Headers of a part of a job's duration, or of a forecast of it. */
const NOT_THE_WHOLE =
  /\b(db|database|sql|dns|tls|ssl|connect|handshake|gc|cpu|cache|render|view|init|billed|est|estimated|expected|planned|predicted|scheduled)\b/;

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
    ],
    except: new RegExp(`${END.source}|\\b(bytes|rate|count|duration)\\b`),
  },
  duration: {
    flag: "--duration-column",
    holds: "the durations",
    kinds: ["number", "quantity", "clock"],
    names: [
      /\b(service|processing|handl(e|ing)|run|exec(ution)?|busy|talk) ?(time|duration|\w?s|secs?|seconds|min\w*|h|hours)\b/,
      /\b(duration\w*|dur|stay|\w*dauer|duree|duracion)\b/,
      /\b(elapsed|took|time ?taken|(request|req) ?(time|ms)|wall ?time)\b/,
      /\b(latency|(response|resp) ?(time|ms)|rt)\b/,
      /^(service|work|demand)$/,
    ],
    except: new RegExp(`${START.source}|${END.source}|\\b(wait\\w*|queue\\w*|limit|max|requested)\\b|\\breq$`),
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

/** The columns of a log. There is a `duration` or an `end`. */
export interface LogColumns {
  readonly arrival: Column;
  /** The arrival's time of day, where `arrival` holds only its date. */
  readonly timeOfDay?: Column;
  readonly duration?: Column;
  /** When service began, where that is later than the arrival. */
  readonly start?: Column;
  readonly end?: Column;
}

function holdsDaysOnly({ kind, sample }: Column): boolean {
  return kind === "date" && sample.every((cell) => !cell.includes(":"));
}

/** An arrival that is split over a column of days and a column of times. */
function findSplitArrival(picker: ColumnPicker, named: Column | undefined): Partial<LogColumns> {
  const days = picker.free.filter(holdsDaysOnly);
  const clocks = picker.candidates({ ...ROLES.arrival, kinds: ["clock"] });
  if (named) {
    if (holdsDaysOnly(named)) return { arrival: named, timeOfDay: picker.find(ROLES.arrival, clocks) };
    const needsDay = named.kind === "clock" && days.length === 1;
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
function findArrival(picker: ColumnPicker): Column {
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
  return picker.find(ROLES.arrival, ...lists) ?? picker.refuseMissing(ROLES.arrival);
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

/** Finds the columns of a log from the flags, then the headers, then the cells. */
export function findLogColumns(table: Table, options: LogOptions): LogColumns {
  const picker = new ColumnPicker(table);
  const namedArrival = picker.named(ROLES.arrival.flag, options.arrivalColumn);
  const namedDuration = picker.named(ROLES.duration.flag, options.durationColumn);
  const namedEnd = picker.named(ROLES.end.flag, options.endColumn);
  if (namedDuration && namedEnd) refuse("Give --duration-column or --end-column, not both.");

  const { arrival = findArrival(picker), timeOfDay } = findSplitArrival(picker, namedArrival);
  const duration = namedEnd
    ? undefined
    : (namedDuration ?? picker.find(ROLES.duration, picker.candidates(ROLES.duration, wholeDurations(picker))));
  if (duration) {
    // These two only help to tell the durations' unit, so a doubt about them is no reason to stop.
    const [start, end] = [ROLES.start, ROLES.end].map((role) => picker.candidates(role)[0]);
    return { arrival, timeOfDay, duration, start, end };
  }
  const end = namedEnd ?? picker.find(ROLES.end);
  if (!end) return { arrival, timeOfDay, duration: findUnnamedDuration(picker) };
  return { arrival, timeOfDay, start: picker.find(ROLES.start), end };
}

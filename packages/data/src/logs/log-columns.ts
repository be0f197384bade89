import { holdsMoments } from "../columns/moments.ts";
import type { LogOptions } from "../contract.ts";
import { refuse } from "../refusal.ts";
import type { Column } from "../table/column.ts";
import { ColumnPicker, isIdentifier, namesAny, type Role } from "../table/column-picker.ts";
import type { Table } from "../table/table.ts";

const POINTS = ["date", "clock", "number"] as const;
const START = /\b(start(ed|time)?|begin|began|beginn|debut|inicio|answered)\b/;
const END = /\b(end(ed|time)?|finish(ed)?|complet(ed|ion)|depart(ure|ed)?|stop(ped)?|done|closed|ende|fin)\b/;
/** Headers of a column that holds the time since the arrival before. */
export const GAPS = /\b(inter ?arrivals?|gaps?|iat)\b/;

const ROLES = {
  arrival: {
    flag: "--arrival-column",
    holds: "the arrival times",
    kinds: [...POINTS, "quantity"],
    names: [
      /(?<!inter )\b(arriv\w*|submit\w*|submission|enqueued?|queued|received|ankunft\w*|llegada)\b/,
      /\b(created|requested|opened|issued)\b/,
      START,
      /\b(time ?stamp|date ?time|ts|epoch|zeitstempel|horodatage)\b/,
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
      /\b(service|processing|handl(e|ing)|run|exec(ution)?|busy|talk) ?(time|duration|\w?s|secs?|seconds|min\w*|h|hours)\b|^service$/,
      /\b(duration\w*|dur|stay|\w*dauer|duree|duracion)\b/,
      /\b(elapsed|latency|took|time ?taken|(response|request|resp) ?(time|ms)|wall ?time|rt)\b/,
    ],
    except: new RegExp(`${START.source}|${END.source}|\\b(wait\\w*|queue\\w*|limit|max|req|requested)\\b`),
  },
  start: { flag: "--duration-column", holds: "the start of service", kinds: POINTS, names: [START] },
  end: { flag: "--end-column", holds: "the end times", kinds: POINTS, names: [END] },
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
    return named.kind === "clock" && days.length === 1
      ? { arrival: picker.find(ROLES.arrival, days), timeOfDay: named }
      : { arrival: named };
  }
  if (days.length === 0 || clocks.length === 0) return {};
  const likeliest = picker.candidates({ ...ROLES.arrival, kinds: ["date"] });
  if (likeliest.some((column) => !holdsDaysOnly(column))) return {};
  const arrival = picker.find(ROLES.arrival, likeliest.length > 0 ? likeliest : days);
  return { arrival, timeOfDay: picker.find(ROLES.arrival, clocks) };
}

/** Finds the columns of a log from the flags, then the headers, then the cells. */
export function findLogColumns(table: Table, options: LogOptions): LogColumns {
  const picker = new ColumnPicker(table);
  const namedArrival = picker.named(ROLES.arrival.flag, options.arrivalColumn);
  let duration = picker.named(ROLES.duration.flag, options.durationColumn);
  let end = picker.named(ROLES.end.flag, options.endColumn);
  if (duration && end) refuse("Give --duration-column or --end-column, not both.");

  const split = findSplitArrival(picker, namedArrival);
  const dated = picker.free.filter(
    (column) => holdsMoments(column) && column.kind !== "clock" && !END.test(column.words),
  );
  const byName = picker.candidates(ROLES.arrival);
  const datedByName = byName.filter((column) => dated.includes(column));
  const arrival =
    split.arrival ??
    picker.find(
      ROLES.arrival,
      [
        datedByName,
        dated.length === 1 && !byName.some(({ words }) => ROLES.arrival.names[0].test(words)) ? dated : [],
        byName,
        dated,
      ].find((some) => some.length > 0) ?? [],
    ) ??
    picker.refuseMissing(ROLES.arrival);

  if (!end) duration ??= picker.find(ROLES.duration);
  const ends = picker.candidates(ROLES.end);
  if (!duration || ends.length === 1) end ??= picker.find(ROLES.end, ends);
  if (!duration && !end) {
    const rest = picker.free.filter(
      (column) => ROLES.duration.kinds.some((kind) => kind === column.kind) && !isIdentifier(column),
    );
    const timed = rest.filter(
      ({ words, kind }) => kind !== "number" || /^$|\b(time|ms|s|seconds|min|minutes|hours)\b/.test(words),
    );
    duration =
      picker.find(
        ROLES.duration,
        timed.filter(({ words }) => !ROLES.duration.except.test(words)),
      ) ?? picker.refuseMissing(ROLES.duration);
  }
  const starts = end ? picker.candidates(ROLES.start) : [];
  const start = !duration || starts.length === 1 ? picker.find(ROLES.start, starts) : undefined;
  return { arrival, timeOfDay: split.timeOfDay, duration, start, end };
}

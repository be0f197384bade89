import type { Role } from "../table/column-picker.ts";

const AGES = ["number", "quantity", "clock", "missing"] as const;
const DATES = ["date", "number", "missing"] as const;
const USAGE =
  "hours?|hrs|days|weeks|months|years|minutes|seconds|(kilo|mega)?cycles|km|kilometers|kilometres|miles|mileage|odometer|revolutions|\\w*stunden|heures|horas";
const UNIT_AFTER = `( (in )?(${USAGE}|[hdsy]|hr|yrs?|ms|min|mo))?$`;
const INSTALL =
  /\b(install\w*|commission\w*|in ?service (date|since|from)|(put|placed) in\w* service|fitted|deployed|einbau\w*|inbetriebnahme|mise en service)\b/;
/** Dates that may lie well before the installation. */
export const MADE = /\b(built|purchased?|manufactured?|birth)\b/;
const REMOVAL =
  /\b(remov(al|ed)|retire(d|ment)|decommission\w*|replace(d|ment)|out of service|scrapped|ausbau\w*|depose)\b/;

/** Headers of a date that is surely one of failure. */
export const FAILURE_DATE = /\b(fail\w*|death|broke\w*|ausfall\w*|panne)\b/;

/** Headers that speak of an age, in any unit. */
export const AGE = new RegExp(`\\b(life ?time|life|time|age|duration|runtime|uptime|usage|laufzeit|${USAGE})\\b`);
/** The letters that head lifetimes in some tables, and a temperature or a position in others. */
export const LETTER = new RegExp(`^(t|x)${UNIT_AFTER}`);
/** Headers of a reading that was taken when a unit was put in, and of one when it was taken out. */
export const AT_INSTALL = /\b(at|on|when) (install|fit|commission)\w*|^(install\w*|fitted) /;
export const AT_END = /\b(at|on|when) (fail|remov|replac|end)\w*|^(fail|remov)\w* /;

/** Headers of a column that names the units or assets. */
export const ASSET =
  /^(asset|unit|equipment|machine|system|vehicle|engine|device|item|tag|serial|pump|motor|truck|aircraft|anlage|subject)( (id|no|nr|number|name|tag|code))?$|^(id|s ?n|name)$|\bserial\b|^(?!work|wo|order|ticket|record|row|event|fail|type|model|site|batch|lot)\w+ id$/;

/** Headers in a life table: of units that are still alive, that were taken out, and that were looked at once. */
export const LEFT_OVER = /\b(surviv\w+|remaining|alive|running|in service|still \w+)\b/;
export const TAKEN_OUT = /\b(withdraw\w+|removed|removals|retired|lost)\b/;
export const INSPECTED = /\b(inspected|tested|examined|sampled?)\b/;

/** Headers that count or list some kind of unit, with or without a word for a number or an age. */
function tallyOf(kinds: string): RegExp {
  return new RegExp(
    `^((n|no|nr|num|number|count|qty|units|times?|ages?|${USAGE}) )*((of|to|at) )?(units )?(${kinds})( (units|count|times?|ages?|data))?${UNIT_AFTER}`,
  );
}

/** Headers that hold one of `ends` and otherwise only words for an age, so that "upper temperature" is not among them. */
function endOfInterval(ends: string): RegExp {
  const filler = `(time|t|age|life|lifetime|failure|bound|limit|interval|inspection|at|${USAGE})`;
  return new RegExp(`^(${filler} )*(${ends})( ${filler})*${UNIT_AFTER}`);
}

/** The parts that the columns of a table of lifetimes may play. */
export const LIFETIME_ROLES = {
  time: {
    flag: "--time-column",
    holds: "the lifetimes",
    kinds: ["number", "quantity", "clock"],
    names: [
      new RegExp(
        `^(life ?times?|life|life ?span|service life|survival( time)?|ttf|(\\w+ (to|at|until) )fail(ure)?|fail(ure)? (time|age)|futime|lebensdauer|duree de vie|time|times|age|duration|zeit|alter|temps|tiempo|duree)${UNIT_AFTER}`,
      ),
      AGE,
      LETTER,
    ],
    except: new RegExp(
      `${INSTALL.source}|${MADE.source}|\\b(repair|labou?r|outage (time|duration|hours|minutes)|per|down|downtime|warranty|design|rated|expected|date|stamp)\\b`,
    ),
  },
  event: {
    flag: "--event-column",
    holds: "whether each unit failed",
    kinds: ["number", "text", "missing"],
    names: [
      /^(is |has |was |right )?(event|events|failed|failure|fail|censored|censoring|censor|cens|c|suspended|delta|dead|death|died|ausfall|ausgefallen|ereignis|zensiert)( (flag|indicator|code|status|type|observed|occurred))?$/,
      /^(status|state|outcome|observed|running|alive|zustand|etat|statut|estado|f s|f or s)$/,
      /\b(event|failed|failure|censor\w*|status|state)\b/,
    ],
    except: new RegExp(`\\b(time|age|date|year|mode|cause|cost|count|number|${USAGE})\\b`),
  },
  entry: {
    flag: "--entry-column",
    holds: "the ages at which observation began",
    kinds: ["number", "quantity", "date", "missing"],
    names: [
      new RegExp(
        `^((delayed )?entry|enter|entered at|tl|t0)$|\\b(entry (age|time|[hdy]|${USAGE})|(age|time|${USAGE}) (at|of) (entry|first observation|start of (study|observation|records))|trunc\\w*|(start|initial) age|age (at )?start|observed (from|since)|obs(ervation)? start)\\b`,
      ),
    ],
  },
  count: {
    flag: "--count-column",
    holds: "how many units each row stands for",
    kinds: ["number"],
    names: [
      /^(n|counts?|qty|quantity|freq|frequency|units|anzahl|number in (state|group)|((number|no|num) )?of (units|items)|(unit|item) count|n(um)? units)$/,
    ],
  },
  failures: {
    flag: "--time-column",
    holds: "the failures",
    kinds: ["number", "quantity"],
    names: [tallyOf("fail(s|ed|ing|ures?)?|deaths|died|events|(?<=n )event|cracked|defective|ausfalle")],
  },
  suspensions: {
    flag: "--time-column",
    holds: "the suspensions",
    kinds: ["number", "quantity", "missing"],
    names: [
      tallyOf(
        "suspen(sions?|ded)|(right )?censor(ed|ing|ings)|(?<=n )censor|(not |un|non )failed|(still )?running|in service|withdraw(n|als)|removed|removals|retired|lost",
      ),
      tallyOf("surviv(ors|ed|ing)|remaining|(still )?(alive|working)"),
    ],
  },
  atRisk: {
    flag: "--count-column",
    holds: "the units at risk",
    kinds: ["number"],
    names: [tallyOf("(at )?risk|entering|exposed|inspected|tested|examined|sampled|sample size")],
  },
  lower: {
    flag: "--time-column",
    holds: "the ages at which units were last seen working",
    kinds: AGES,
    names: [
      endOfInterval(
        "lower|left|low|lo|l|xl|from|min|interval start|failed after|last (seen |known )?(ok|good|working)|last inspect(ed|ion)",
      ),
    ],
  },
  upper: {
    flag: "--upper-column",
    holds: "the ages at which units were found failed",
    kinds: AGES,
    names: [
      endOfInterval(
        "upper|right|high|hi|r|u|xr|to|max|interval end|time2|(found|first|first seen) (failed|bad)|failed (by|before)",
      ),
    ],
  },
  install: {
    flag: "--install-column",
    holds: "the dates of installation",
    kinds: ["date", "number"],
    names: [INSTALL, /^(date )?(start(ed)?|begin|in ?service|from)( (date|on|at|time|year))?$/, MADE],
    except: /\b(cost|price|age|by|days|hours|years)\b/,
  },
  removal: {
    flag: "--removal-column",
    holds: "the dates of failure or removal",
    kinds: DATES,
    names: [
      new RegExp(`${REMOVAL.source}|${FAILURE_DATE.source}`),
      /^(date )?(end(ed)?|stop(ped)?|to|until|last (seen|observed)|event)( (date|on|at|time|year))?$/,
    ],
    except: /\b(cost|price|age|by|mode|cause|reason|code|count|next|due|expected|predicted|recommended|target)\b/,
  },
} as const satisfies Record<string, Role>;

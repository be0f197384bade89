/** The flags, in the groups that `--help` shows. Each is the library's option of the same name in camel case. */
import { Option } from "commander";
import { addAssignment, addEstimatorOption, addNumber, addText, onlyOnce, toCount, toNumber } from "./flag-values.ts";

export function flag<Value>(name: string, meaning: string, parse?: (text: string, earlier: Value) => Value): Option {
  const option = new Option(name, meaning);
  return parse ? option.argParser(parse) : option;
}

export function group(heading: string, ...options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(`${heading}:`));
}

export const json = group("Output", flag("--json", "print one JSON document and nothing else"));

export const report = group("Output", flag("--report <file.html>", "also write a page with the result and its plots"));

export const csv = group(
  "Output",
  flag("--csv [file.csv]", "write each point of each series to this file, or print them"),
);

export const parameters = group(
  "Parameters",
  flag("--set <name=value>", "change a fixed value or a start (repeats)", addAssignment),
  flag("--from <result.json>", "start from the values of an earlier `tune --json`"),
  flag("--fix <name=value>", "hold a free parameter at a value (repeats)", addAssignment),
);

export const effort = group(
  "The run",
  flag("--budget <N>", "the most calls of the model, such as 1e6; given alone, it is spent", toNumber),
  flag("--precision <R>", "stop once each interval's half-width is within this share of its value", toNumber),
  flag("--seed <S>", "the same seed and budget give the same result (default: 1)", toNumber),
  flag(
    "--estimator <name>",
    "auto (default), pathwise, likelihood-ratio, hybrid, boundary, finite-difference, spsa, regenerative, lag-window, augmented, truncated-horizon or importance-sampling",
  ),
  flag("--estimator-option <name=value>", "pick a variant of the estimator (repeats)", addEstimatorOption),
);

export const engine = group(
  "The run",
  flag("--engine <name>", "compiled (default), or replay to call the model as written"),
  flag("--generator <name>", "a generator of seedrandom, such as alea, in place of the default"),
);

export const tracing = group(
  "The run",
  flag("--budget <N>", "how many steps a long-run model makes (default: 1000)", toNumber),
  flag("--seed <S>", "the same seed gives the same run (default: 1)", toNumber),
  engine[1]!,
);

export const machines = group(
  "Where it runs",
  flag("--threads <N>", "how many threads run the model (default: one for each core, where that pays)", toCount),
  flag("--redis <url>", "run on the `monro worker` processes that wait at this server"),
  flag("--timeout <seconds>", "fail if one batch of calls takes longer than this", toNumber),
  flag(
    "--concurrency <N>",
    "how many calls of an async model may be in flight (default: one for each thread)",
    toCount,
  ),
  flag("--retries <N>", "further tries of an async model's call that fails (default: 3)", toNumber),
);

/** A command that reads data uses one thread, but a script may give `--threads` to every command alike. */
export const oneThread = flag("--threads <N>", "has no effect here", toCount).hideHelp();

/** Nor does `fit` draw anything. */
export const unusedSeed = flag("--seed <S>", "has no effect here", toNumber).hideHelp();

export const search = group(
  "The search",
  flag("--starts <N>", "search from several starts, and warn if they end apart", toCount),
  flag("--gain <A>", "use the classical gain A/n in place of the automatic one", toNumber),
  flag("--checkpoint <file>", "keep the run's state here; an existing file is resumed"),
);

export const sweep = group(
  "The range",
  flag("--vary <name=low:high>", "the parameter to vary, and its range (required)", onlyOnce).makeOptionMandatory(),
  flag("--points <N>", "how many points the curve has (default: 21, or 11 with --retune)", toCount),
  flag("--method <name>", "reweighting (default where it applies) or common-numbers"),
  flag("--retune", "tune the other free parameters at each point, for the best that can be done there"),
);

export const designs = group(
  "The designs (differences are from the first)",
  flag(
    "--design <name: settings>",
    "one design, such as 'more: triage=2 rates=1,2', or a bare name (repeats)",
    addText,
  ),
  flag("--designs <file>", "a table with a row for each design and a column for each parameter", onlyOnce),
);

export const costs = group(
  "Costs",
  flag(
    "--planned-cost <C>",
    "of replacing one working unit, its visit included (required)",
    toNumber,
  ).makeOptionMandatory(),
  flag("--failure-cost <C>", "of replacing one failed unit, its visit included (required, or --repair-cost)", toNumber),
  flag("--repair-cost <C>", "of a repair that leaves a failed unit as old as it was", toNumber),
  flag("--discount-rate <R>", "for a year, such as 0.08; for one unit of age where that is no time", toNumber),
  flag("--group-size <N>", "how many units can share a visit", toCount),
  flag("--visit-cost <C>", "the part of each cost that is paid once a visit", toNumber),
);

export const forecast = group(
  "The forecast",
  flag("--forecast <N>", "failures, replacements and spend of the units in service, in each of N periods", toCount),
  flag("--period <T>", "the length of each, in the table's unit or as in 3mo (default: a year)"),
);

export const lifeFigures = group(
  "The fit",
  flag("--percentile <P>", "the age by which P% of the units fail (default: 10, the B10 life; repeats)", addNumber),
  flag("--at <age>", "the share of units that still work at this age (repeats)", addNumber),
);

export const pool = group(
  "The question",
  flag("--servers <N>", "how many servers share the queue; without it, the fewest are found", toCount),
  flag("--speed-price <C>", "minimise the mean time in the system + C × speed", toNumber),
  flag("--target <statistic=T>", "a limit on the time in the system, such as p95=2 or mean=500ms", onlyOnce),
  flag("--wait-target <statistic=T>", "a limit on waiting alone: p80=20s is 80% within 20 s", onlyOnce),
  flag("--schedule <cycle>", "hour or weekday-hour: find the servers of each hour"),
  flag("--patience <T>", "jobs give up after a random wait of this mean, such as 3min"),
  flag("--growth <G>", "plan for G times the log's traffic, such as 1.2", toNumber),
);

const columns = "Columns (by name or number; found from the file where that is unambiguous)";

export const lifetimes = [
  ...group(
    "The fit",
    flag("--family <name>", "weibull, exponential, lognormal or gamma"),
    flag("--shape <K>", "the Weibull shape, where it is known", toNumber),
    flag("--by <column>", "give one result for each type of asset"),
    flag("--as-of <date>", "the date up to which units in service are known to have run"),
    flag("--time-unit <unit>", "of ages that are taken from dates: d (default), y, h, min or s"),
  ),
  ...group(
    columns,
    flag("--time-column <column>", "the age at failure, or when last seen running"),
    flag("--event-column <column>", "whether the unit failed"),
    flag("--failed <value>", "the value, or values with commas between, that mean a failure"),
    flag("--entry-column <column>", "the age or date at which observation began"),
    flag("--count-column <column>", "how many units a row stands for"),
    flag("--upper-column <column>", "the age at which a unit was found failed, if it failed between looks"),
    flag("--install-column <column>", "the date of installation, in place of an age"),
    flag("--removal-column <column>", "the date of failure or removal"),
    flag("--asset-column <column>", "names the assets, where the rows of one are its successive failures"),
    flag("--mode-column <column>", "the mode of each failure; each mode is fitted with the others censored"),
  ),
];

export const log = group(
  columns,
  flag("--arrival-column <column>", "when each job arrived"),
  flag("--duration-column <column>", "how long each job held a server; talk+hold adds columns"),
  flag("--end-column <column>", "when each job ended, in place of a duration or an arrival"),
  flag("--count-column <column>", "how many jobs a row stands for, in a log of totals"),
  flag("--size-column <column>", "how many servers a job holds at once"),
  flag("--time-unit <unit>", "of durations, targets and results: ns, us, ms, s, min, h or d"),
  flag("--arrival-unit <unit>", "of arrivals that are plain numbers, if it is another"),
);

export const file = group(
  "The file's form (found from the file where that is unambiguous)",
  flag("--where <column=value>", "keep only these rows; also column!=value (repeats)", addText),
  flag("--sheet <sheet>", "a workbook's sheet, by name or number"),
  flag("--delimiter <character>", "between cells; or tab, or space"),
  flag("--decimal <mark>", "point or comma"),
  flag("--date-order <order>", "dmy, mdy or ymd"),
  flag("--encoding <name>", "of a text that is neither Unicode nor Windows-1252"),
);

import { MonroError, showValue, suggestName } from "@monro/simulation";
import type { Method, MethodOptions, OptionRule } from "../method.ts";

/** An estimator with its options, and why it is the one. */
export interface Choice {
  readonly method: Method;
  readonly options: MethodOptions;
  readonly reason: string;
}

/** What each kind of option accepts. Numbers and booleans may come as text, from a command line. */
const KINDS: Readonly<Record<string, { wanted: string; holds(value: unknown): boolean }>> = {
  positive: { wanted: "a positive number", holds: (value) => Number.isFinite(value) && (value as number) > 0 },
  whole: { wanted: "a whole number above 0", holds: (value) => Number.isSafeInteger(value) && (value as number) > 0 },
  number: { wanted: "a number", holds: Number.isFinite },
  boolean: { wanted: "true or false", holds: (value) => typeof value === "boolean" },
};

function fromText(value: unknown): unknown {
  if (typeof value !== "string" || value.trim() === "") return value;
  if (value === "true" || value === "false") return value === "true";
  return Number.isNaN(Number(value)) ? value : Number(value);
}

function checkedOption(name: string, given: unknown, { accepts, meaning }: OptionRule): string | number | boolean {
  if (accepts === "text") return String(given);
  const value = typeof accepts === "string" ? fromText(given) : String(given);
  const kind = typeof accepts === "string" ? KINDS[accepts]! : undefined;
  if (kind ? kind.holds(value) : accepts.includes(value as string)) return value as string | number | boolean;
  const wanted = kind?.wanted ?? `one of ${(accepts as readonly string[]).join(", ")}`;
  throw new MonroError(
    "input",
    `The estimator option "${name}" (${meaning}) must be ${wanted}, but is ${showValue(given)}.`,
  );
}

/** Checks a user's options against a method's rules. */
function checkOptions(
  { name: method, options: rules }: Method,
  given: Readonly<Record<string, unknown>>,
): MethodOptions {
  const entries = Object.entries(given).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    entries.map(([name, value]) => {
      const key = Object.hasOwn(rules, name) ? name : `${name.split(".")[0]}.*`;
      if (Object.hasOwn(rules, key) && (key === name || name.includes(".")))
        return [name, checkedOption(name, value, rules[key]!)];
      throw new MonroError(
        "input",
        `The estimator ${method} has no option "${name}". ${suggestName(name, Object.keys(rules))}`,
      );
    }),
  );
}

/** What the papers call them. */
const ABBREVIATIONS = new Map([
  ["ipa", "pathwise"],
  ["lr", "likelihood-ratio"],
  ["fd", "finite-difference"],
  ["apa", "augmented"],
]);

/** The estimator that a user named, or nothing for `auto`. */
export function namedChoice(
  methods: readonly Method[],
  name = "auto",
  options: Readonly<Record<string, unknown>> = {},
): Choice | undefined {
  const method = methods.find((candidate) => candidate.name === name);
  if (method) return { method, options: checkOptions(method, options), reason: "It was asked for by name." };
  const names = ["auto", ...methods.map((known) => known.name)];
  if (name !== "auto") {
    const meant = ABBREVIATIONS.get(String(name).toLowerCase()) ?? String(name);
    throw new MonroError("input", `There is no estimator ${showValue(name)}. ${suggestName(meant, names)}`);
  }
  const [option] = Object.keys(options);
  if (option === undefined) return undefined;
  throw new MonroError(
    "input",
    `The estimator option "${option}" picks a variant, so it needs an estimator to be named too.`,
  );
}

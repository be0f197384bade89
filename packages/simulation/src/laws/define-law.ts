import { MonroError } from "../errors.ts";
import { suggestName } from "../nearest-name.ts";
import { isRecord, showValue } from "../show-value.ts";
import { derivedLaw } from "./derived-law.ts";
import type { ContinuousLaw } from "./law.ts";
import { laws } from "./laws.ts";
import { demand } from "./requirements.ts";

/** A continuous law of your own. Draw from it with `random.draw(law, ...args)`. */
export interface UserLaw<Args extends number[] = number[]> {
  /** How messages call it. */
  readonly name: string;
  /** The value below which the law falls with probability `u`. It rises with `u`, and has no jumps. */
  quantile(u: number, ...args: Args): number;
  /** The probability of a value of `x` or less. Estimators that use the law's density need it. */
  cdf?(x: number, ...args: NoInfer<Args>): number;
}

const FIELDS = ["name", "quantile", "cdf"];

const defined = new WeakMap<object, { readonly law: ContinuousLaw; readonly serial: number }>();
const userNames = new Set<string>();
let count = 0;

/**
 * Makes a law from its quantile function. monro derives its slopes and, given `cdf`, its density. Call this outside
 * the model's functions, and pass whatever varies as arguments of the draw.
 *
 * @example
 * ```ts
 * const rayleigh = defineLaw({
 *   name: "rayleigh",
 *   quantile: (u, scale: number) => scale * Math.sqrt(-2 * Math.log1p(-u)),
 *   cdf: (x, scale) => -Math.expm1(-0.5 * (x / scale) ** 2),
 * });
 * // In a model: random.draw(rayleigh, p.scale)
 * ```
 */
export function defineLaw<Args extends number[]>(definition: UserLaw<Args>): UserLaw<Args> {
  const objection = objectionTo(definition);
  if (objection !== undefined) throw new MonroError("input", `defineLaw: ${objection}`);
  const law = Object.freeze({ ...definition });
  defined.set(law, { law: derivedLaw(law as unknown as UserLaw), serial: count++ });
  userNames.add(defined.get(law)!.law.name);
  return law;
}

function objectionTo(definition: unknown): string | undefined {
  if (!isRecord(definition)) return `${demand("the definition", "{ name, quantile, cdf }", definition)}.`;
  const { name, quantile, cdf } = definition;
  const unknown = Object.keys(definition).find((field) => !FIELDS.includes(field));
  if (unknown !== undefined) return `a law has no field "${unknown}". ${suggestName(unknown, FIELDS)}`;
  if (typeof name !== "string" || name === "") return `${demand("name", "a text that is not empty", name)}.`;
  if (typeof quantile !== "function") return `${demand(`the quantile of ${name}`, "a function", quantile)}.`;
  if (cdf !== undefined && typeof cdf !== "function") return `${demand(`the cdf of ${name}`, "a function", cdf)}.`;
  return undefined;
}

/** How many laws users have defined so far. */
export function lawsDefined(): number {
  return count;
}

/** The names of the built-in laws and of users' own. */
export function lawNames(): string[] {
  return [...Object.keys(laws), ...userNames];
}

/**
 * What the estimators know of a user's law. It must be among the first `known` that were defined: one made during a
 * run could read a parameter behind the back of its arguments, and its score would then miss that parameter.
 */
export function lawOf(given: unknown, known = Infinity): ContinuousLaw {
  const entry = defined.get(given as object);
  if (entry === undefined) {
    throw new MonroError("run", `random.draw: the law must come from defineLaw, but it is ${showValue(given)}.`);
  }
  if (entry.serial < known) return entry.law;
  const remedy = "Call defineLaw outside the model, and pass what varies as arguments of the draw";
  throw new MonroError("run", `random.${entry.law.name}: the law was defined while the model ran. ${remedy}.`);
}

import { MonroError } from "../errors.ts";
import { showValue } from "../show-value.ts";
import { auditLaw } from "./audit-law.ts";
import type { UserLaw } from "./define-law.ts";
import type { ContinuousLaw, LawArguments } from "./law.ts";
import { demand } from "./requirements.ts";

/** The relative step of a central difference: about the cube root of a double's precision, where its error is least. */
const STEP = 2 ** -17;
/**
 * The steps in u of the density and of the score, which is a difference of densities and so needs their rounding to be
 * far smaller. The error that these wider steps bring is about their square.
 */
const [DENSITY_STEP, SCORE_STEP] = [2 ** -11, 2 ** -8];
/** A change of less than this share of a value has lost over half of its digits to rounding. */
const VISIBLE = 2 ** -28;
/** The uniforms nearest to 0 and 1 at which a difference still has room. */
const EDGE = 2 ** -40;
/** A law is audited at its first draw and then ever more seldom, so that audits see new arguments at no real cost. */
const AUDIT_SPACING = 8;

const NO_CDF = "has no cdf, and this estimator needs the law's density";

/** Stops an estimator that needs the density of a law that was defined without `cdf`. */
export class MissingCdf extends MonroError {
  constructor(law: string) {
    super("run", `The law "${law}" ${NO_CDF}. Give defineLaw a cdf, or use pathwise or finite-difference.`);
  }

  /** Goes by the message, which is all that is left of a failure on a thread or a worker. */
  static caused(thrown: unknown): boolean {
    return thrown instanceof MonroError && thrown.message.includes(NO_CDF);
  }
}

/**
 * All that the estimators need, by differences of a user's quantile function Q(u, θ). The density is 1 / Q_u. Since
 * F(Q(u, θ), θ) = u, the distribution function has the slope F_θ = −Q_θ / Q_u, and the score is ∂F_θ / ∂u. So every
 * difference is taken at fixed uniforms, and none steps outside the support.
 */
export function derivedLaw(user: UserLaw): ContinuousLaw {
  const name = `draw(${user.name})`;
  const at = (u: number, args: LawArguments): number => {
    if (args.length === 1) return user.quantile(u, args[0]!);
    return args.length === 2 ? user.quantile(u, args[0]!, args[1]!) : user.quantile(u, ...copyOf(args));
  };
  const fail = (problem: string, args: LawArguments): never => {
    throw new MonroError("run", `random.${name}: ${problem}, for the arguments ${showValue(args)}.`);
  };

  function slopeInArgument(u: number, args: LawArguments, argument: number): number {
    const moved = copyOf(args);
    const from = args[argument]!;
    if (!Number.isFinite(from)) return 0;
    const valueAt = (to: number): number => {
      moved[argument] = to;
      return at(u, moved);
    };
    const near = STEP * Math.abs(from);
    const [below, above] = [valueAt(from - near), valueAt(from + near)];
    if (Math.abs(above - below) > VISIBLE * Math.abs(above)) return (above - below) / (2 * near);
    // The argument is near 0, has little effect, or is at the edge of its range, where one side gives NaN.
    const step = Math.max(near, STEP);
    const [left, middle, right] = [valueAt(from - step), valueAt(from), valueAt(from + step)];
    if (Number.isFinite(right - left)) return (right - left) / (2 * step);
    return Number.isFinite(right) ? (right - middle) / step : (middle - left) / step;
  }

  function cdf(value: number, args: LawArguments): number {
    if (user.cdf === undefined) throw new MissingCdf(user.name);
    // A formula is seldom written to hold outside the support.
    if (value <= at(0, args)) return 0;
    if (value >= at(1, args)) return 1;
    const chance = user.cdf(value, ...copyOf(args));
    if (Number.isFinite(chance)) return Math.min(1, Math.max(0, chance));
    if (value <= at(EDGE, args)) return 0;
    return value >= at(1 - EDGE, args) ? 1 : fail(`cdf(${value}) is ${showValue(chance)}`, args);
  }

  const uniformOf = (value: number, args: LawArguments): number => Math.min(1 - EDGE, Math.max(EDGE, cdf(value, args)));
  const slopeInUniform = (u: number, args: LawArguments): number => slopeAcross((v) => at(v, args), u, DENSITY_STEP);
  let [draws, nextAudit] = [0, 1];

  return {
    name,
    arity: Infinity,
    discrete: false,
    objection(args) {
      for (let i = 0; i < args.length; i++) {
        if (typeof args[i] !== "number" || Number.isNaN(args[i]))
          return demand(`argument ${i + 1}`, "a number", args[i]);
      }
      const [lower, upper] = [at(0.25, args), at(0.75, args)];
      if (Number.isFinite(lower) && Number.isFinite(upper) && lower <= upper) return undefined;
      const seen = `it gives ${showValue(lower)} at 0.25 and ${showValue(upper)} at 0.75`;
      return `quantile must give finite numbers that rise with u, but for the arguments ${showValue(args)} ${seen}`;
    },
    quantile(u, args) {
      if (++draws >= nextAudit) {
        const problem = auditLaw(user, copyOf(args));
        if (problem !== undefined) fail(problem, args);
        nextAudit *= AUDIT_SPACING;
      }
      const value = at(u, args);
      return Number.isFinite(value) ? value : fail(`quantile(${u}) is ${showValue(value)}`, args);
    },
    cdf,
    logDensity(value, args) {
      const u = uniformOf(value, args);
      return value < at(0, args) || value > at(1, args) ? -Infinity : -Math.log(slopeInUniform(u, args));
    },
    score(value, args, into) {
      const u = uniformOf(value, args);
      for (let i = 0; i < args.length; i++) {
        into[i] = -slopeAcross((v) => slopeInArgument(v, args, i) / slopeInUniform(v, args), u, SCORE_STEP);
      }
    },
    supportMoves(args, argument) {
      const rounding = Math.sqrt(VISIBLE) * Math.abs(slopeInArgument(0.5, args, argument));
      const endMoves = (u: number): boolean =>
        Math.abs(at(u, args)) !== Infinity && !(Math.abs(slopeInArgument(u, args, argument)) <= rounding);
      return endMoves(0) || endMoves(1);
    },
    slopes(u, _value, args, into) {
      for (let i = 0; i < args.length; i++) into[i] = slopeInArgument(u, args, i);
    },
  };
}

/** The slope of a function on (0, 1). The step is a share of the way to the nearer end, widened until it shows. */
function slopeAcross(f: (u: number) => number, u: number, share: number): number {
  const room = Math.min(u, 1 - u);
  for (let step = Math.max(share * room, Number.EPSILON * u); ; step *= 16) {
    const [low, high] = [u - step, u + step];
    const [below, above] = [f(low), f(high)];
    const shows = Math.abs(above - below) > VISIBLE * Math.abs(above);
    if (shows || 32 * step > room) return (above - below) / (high - low);
  }
}

/** Many times as fast as `Array.from` on a few numbers. */
function copyOf(args: LawArguments): number[] {
  const copy: number[] = [];
  for (let i = 0; i < args.length; i++) copy.push(args[i]!);
  return copy;
}

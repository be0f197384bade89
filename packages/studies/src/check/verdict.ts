import { type Contender, describeDiscontinuities, isHarmless } from "@monro/estimators";
import type { Warning } from "@monro/simulation";
import type { Estimate } from "@monro/statistics";
import type { EstimatorVerdict } from "./check-result.ts";

/** What a run of one estimator showed. */
export interface Showing {
  readonly contender: Contender;
  /** The objective's derivative in each coordinate, with the error of the simulation alone. */
  readonly slopes: readonly Estimate[];
  /** For `boundary`, its jumps' term of each. */
  readonly jumps: readonly Estimate[] | undefined;
  readonly warnings: readonly Warning[];
}

type Verdict = Pick<EstimatorVerdict, "valid" | "reason">;

/** A right estimator leaves a gap of this many standard errors once in 16,000 comparisons. */
const BEYOND_DOUBT = 4;
/** A test clears an estimator only if it could have seen a bias of this share of the gradient. Less needs more budget. */
const POWER = 0.25;
/** Warnings by which an estimator says that it is wrong here. */
const ADMISSIONS = new Set(["rootless", "drifting", "false-regeneration"]);
/** Warnings that leave an estimator's intervals too rough to speak against another's. */
const ROUGH = new Set(["large-bias", "few-events", "no-effect", "rare-outcome"]);

/** An estimate of one derivative's bias. */
interface Gap {
  readonly value: number;
  readonly stderr: number;
}

function gapsBetween(own: readonly Estimate[], reference: readonly Estimate[]): Gap[] {
  return own.map(({ value, stderr }, index) => {
    const other = reference[index]!;
    return { value: value - other.value, stderr: Math.hypot(stderr, other.stderr, 1e-6 * other.value) };
  });
}

function isBeyondDoubt({ value, stderr }: Gap): boolean {
  return Math.abs(value) > BEYOND_DOUBT * stderr;
}

function admission({ warnings }: Showing): Warning | undefined {
  return warnings.find(({ code }) => ADMISSIONS.has(code));
}

/** Whether nothing in the code can bias it, so that it can serve to test others. */
function isSound(showing: Showing): boolean {
  const { method, sampler } = showing.contender;
  return (
    !admission(showing) && (!method.drawMode || (sampler.engine === "compiled" && sampler.discontinuities.length === 0))
  );
}

/** Estimates of a showing's bias: against each sound estimator and, for `pathwise`, APA's term, whose mean it is. */
function biasTests(showing: Showing, all: readonly Showing[]): Gap[][] {
  const references = all.filter((other) => other !== showing && isSound(other));
  const isPathwise = showing.contender.method.name === "pathwise";
  const direct = isPathwise ? references.flatMap(({ jumps }) => (jumps ? [jumps] : [])) : [];
  return [
    ...direct.map((jumps) => jumps.map(({ value, stderr }) => ({ value: -value, stderr }))),
    ...references.map(({ slopes }) => gapsBetween(showing.slopes, slopes)),
  ];
}

function show({ value, stderr }: Gap): string {
  return `${Number(value.toPrecision(3))} ± ${Number(stderr.toPrecision(2))}`;
}

/** The verdict on an estimator that a jump could bias, from the sharpest test of each derivative. */
function verdictOfTests(showing: Showing, all: readonly Showing[], doubt: string): Verdict {
  const tests = biasTests(showing, all);
  const { coordinates } = showing.contender.sampler.problem;
  const sharpest = showing.slopes.map((_, index): Gap => {
    const gaps = tests.map((test) => test[index]!);
    return gaps.reduce((best, gap) => (gap.stderr < best.stderr ? gap : best), { value: 0, stderr: Infinity });
  });
  const biased = sharpest.findIndex(isBeyondDoubt);
  if (biased >= 0) {
    return { valid: false, reason: `Biased by ${show(sharpest[biased]!)} in ${coordinates[biased]!.label}: ${doubt}.` };
  }
  const blind = sharpest.some(({ stderr }, index) => {
    const own = showing.slopes[index]!;
    return stderr > Math.max((POWER * Math.abs(own.value)) / BEYOND_DOUBT, 3 * own.stderr);
  });
  if (blind) return { valid: false, reason: `It may be biased, and this budget is too small to tell: ${doubt}.` };
  return {
    valid: true,
    reason: `Although ${doubt}, any jumps average to zero: its bias is ${show(sharpest[0]!)} in ${coordinates[0]!.label}.`,
  };
}

function verdictOnBias(showing: Showing, all: readonly Showing[]): Verdict {
  const { method, sampler } = showing.contender;
  const admitted = admission(showing);
  if (admitted) return { valid: false, reason: admitted.message };
  if (!method.drawMode) {
    const reason = showing.jumps
      ? "It adds a term for every jump to the derivative along the path."
      : "It has a bias, which is measured and counted in its intervals.";
    return { valid: true, reason };
  }
  const open = sampler.discontinuities.filter((discontinuity) => !isHarmless(discontinuity, sampler.memory));
  const moving = open.filter(({ kind }) => kind === "moving-support");
  if (moving.length > 0)
    return { valid: false, reason: `Biased: ${describeDiscontinuities(moving)}, so no likelihood ratio exists.` };
  if (open.length > 0) return verdictOfTests(showing, all, describeDiscontinuities(open));
  if (sampler.engine === "replay")
    return verdictOfTests(showing, all, "on replay the code cannot be searched for jumps");
  if (sampler.discontinuities.length === 0) {
    return {
      valid: true,
      reason: "Once the draws are held fixed, no branch, rounding or range of a draw moves with a parameter.",
    };
  }
  return {
    valid: true,
    reason: `Although ${describeDiscontinuities(sampler.discontinuities)}, the result never jumped there.`,
  };
}

function takesDifferences({ contender, jumps }: Showing): boolean {
  return !contender.method.drawMode && !jumps;
}

/** Whether its word counts: nothing in the code can bias it, and its intervals are not rough. */
function isWitness(showing: Showing): boolean {
  return isSound(showing) && !showing.warnings.some(({ code }) => ROUGH.has(code));
}

/** The vote of estimators that share a blind spot: the one of them that is sharpest in some derivative and contradicts it. */
function objectorAmong(family: readonly Showing[], showing: Showing): Showing | undefined {
  return family.find((witness) =>
    gapsBetween(showing.slopes, witness.slopes).some(
      (gap, index) =>
        isBeyondDoubt(gap) && family.every(({ slopes }) => slopes[index]!.stderr >= witness.slopes[index]!.stderr),
    ),
  );
}

/**
 * The verdict on an estimator that nothing in the code condemns, but that others contradict. There are two votes. All that
 * differentiate the code miss alike a slope too steep to be sampled, so their agreement clears none of them. All that take
 * differences share the bias of a step, but they measure it, so it takes both votes to reject one of them.
 */
function contradicted(showing: Showing, all: readonly Showing[]): Verdict | undefined {
  const witnesses = all.filter((other) => other !== showing && isWitness(other));
  const [differences, derivatives] = [
    witnesses.filter(takesDifferences),
    witnesses.filter((one) => !takesDifferences(one)),
  ];
  const needed = takesDifferences(showing)
    ? [differences, derivatives]
    : [differences.length > 0 ? differences : derivatives];
  const names = needed.map((family) => objectorAmong(family, showing)?.contender.method.name);
  if (!isSound(showing) || names.includes(undefined)) return undefined;
  return {
    valid: false,
    reason: `At this budget its interval is contradicted by that of ${names.join(" and that of ")}.`,
  };
}

/**
 * Judges one estimator by the conditions of L'Ecuyer (1995): the result, with the draws held as the estimator holds
 * them, must be continuous in the parameters, and its derivative must have moments. Where it can jump, the test of
 * Gaivoronski et al. (1992) applies: the estimator is valid just when the jumps' term has mean zero.
 */
export function verdictOn(showing: Showing, all: readonly Showing[]): Verdict {
  const verdict = contradicted(showing, all) ?? verdictOnBias(showing, all);
  const tail = showing.warnings.find(({ code }) => code === "heavy-tail");
  return verdict.valid && tail ? { ...verdict, reason: `${verdict.reason} ${tail.message}` } : verdict;
}

import type { DrawMode } from "@monro/engines";
import {
  addPaired,
  evenStretches,
  type JointEstimate,
  marginal,
  meanOfBlocks,
  type Probe,
  range,
  select,
} from "@monro/statistics";
import type { Job, Tally } from "../job.ts";
import type { Carried, CompiledModel, Context, Design, Method, MethodOptions } from "../method.ts";
import { PATHWISE } from "../sampling/pathwise.ts";
import { centreOf, followMean, noChain } from "./credited-chain.ts";
import { type HorizonDetail, type HorizonRule, horizonKernel, workPerStep } from "./horizon-kernel.ts";

/** An estimator of L'Ecuyer (1992), with the exponents at which Theorems 1 to 3 find it to converge fastest. */
type Variant = { readonly p: number } & (
  | { readonly gamma: number; readonly central: boolean; readonly common: boolean }
  | { readonly drawMode: DrawMode; readonly centred: boolean; readonly causal: boolean }
);

const SCORED: DrawMode = { scored: "all" };

const VARIANTS: Readonly<Record<string, Variant>> = {
  "fd-forward": { p: 1 / 3, gamma: 1 / 3, central: false, common: false },
  "fd-central": { p: 1 / 2, gamma: 1 / 4, central: true, common: false },
  "fdc-forward": { p: 1 / 2, gamma: 1 / 2, central: false, common: true },
  "fdc-central": { p: 2 / 3, gamma: 1 / 3, central: true, common: true },
  ipa: { p: 1, drawMode: PATHWISE, centred: false, causal: false },
  lr: { p: 1 / 3, drawMode: SCORED, centred: false, causal: false },
  lrd: { p: 1 / 3, drawMode: SCORED, centred: false, causal: true },
  clr: { p: 1 / 2, drawMode: SCORED, centred: true, causal: false },
  clrd: { p: 1 / 2, drawMode: SCORED, centred: true, causal: true },
};

/** Enough for threads to share, and for an error with about 30 degrees of freedom. */
const JOBS = 32;
/** The share of a difference's work that measures the bias of its step. */
const STEP_CHECK = 1 / 8;
/** A bias in 1/t equals the gap between t/2 and t. It fades more slowly at first. */
const BIAS_PER_GAP = 1.5;
/** A mean that still moves by this share of itself in the second half of a run is far from any limit. */
const DRIFT = 1 / 4;

const variantOf = ({ variant = "clrd" }: MethodOptions): Variant => VARIANTS[variant as string]!;

/** The paper's schedule for a budget of C steps: with m = C^(1/(p+1)), round(m) runs of round(m^p) steps. */
function scheduleOf(
  { compiled, options }: Context,
  budget: number,
  mean: readonly number[],
): HorizonDetail & { runs: number } {
  const variant = variantOf(options);
  const p = Number(options.p ?? variant.p);
  const m = Number(options.size ?? budget) ** (1 / (p + 1));
  const sizes = { runs: Math.max(1, Math.round(m)), length: Math.max(1, Math.round(m ** p)) };
  if ("gamma" in variant) {
    const step = Number(options.step ?? 0.1) * m ** -Number(options.gamma ?? variant.gamma);
    return { ...sizes, rule: { kind: "difference", central: variant.central, common: variant.common, step } };
  }
  const centre = Array.from({ length: compiled.width }, (_, output) =>
    variant.centred ? Number(options.centre ?? mean[output]) : 0,
  );
  return { ...sizes, rule: { kind: "derivative", drawMode: variant.drawMode, causal: variant.causal, centre } };
}

function jobsOf(
  compiled: CompiledModel,
  { theta, batch }: Pick<Probe, "theta" | "batch">,
  detail: HorizonDetail,
  runs: number,
  jobs: number,
  from = 0,
): Job<HorizonDetail>[] {
  const { rule, length } = detail;
  return evenStretches(runs, Math.min(runs, jobs), from).map(({ first, size }) => {
    const work = size * length * workPerStep(compiled, rule);
    return { kernel: horizonKernel.name, theta, batch, first, work, detail: { rule, length } };
  });
}

function stopEstimates(tallies: readonly Tally[]): { middle: JointEstimate; end: JointEstimate } {
  const both = meanOfBlocks(tallies.flatMap(({ blocks }) => blocks));
  const size = both.value.length / 2;
  return { middle: select(both, range(0, size)), end: select(both, range(size, size)) };
}

/** Runs at the step and at twice it, with common numbers. Their gap is the bias of a forward difference, or thrice that of a central one. */
function stepCheck(
  compiled: CompiledModel,
  probe: Probe,
  { rule, length }: HorizonDetail,
  runs: number,
  from: number,
): Job[] {
  if (rule.kind !== "difference" || runs === 0) return [];
  const rules: HorizonRule[] = [1, 2].map((factor) => ({ ...rule, common: true, step: factor * rule.step }));
  return rules.flatMap((checked) => jobsOf(compiled, probe, { rule: checked, length }, runs, 1, from));
}

function designHorizons(context: Context, probe: Probe): Design {
  const { compiled } = context;
  const perStep = workPerStep(compiled, scheduleOf(context, 1, centreOf(context)).rule);
  // A search sends many small probes. Their runs follow the schedule of all its work, as far as they fit.
  const wanted = scheduleOf(
    context,
    Math.floor((probe.work + (context.memory.work ?? 0)) / perStep),
    centreOf(context),
  );
  const fitting = Math.floor(probe.work / perStep / (probe.rough ? 1 : 2));
  const schedule = { ...wanted, length: Math.min(wanted.length, fitting) };
  const { rule, length } = schedule;
  const affordable = Math.floor(probe.work / (perStep * length));
  const checks = rule.kind === "difference" && !probe.rough ? Math.floor((STEP_CHECK * affordable) / 2) : 0;
  const runs = affordable - 2 * checks;
  const jobs = jobsOf(compiled, probe, schedule, runs, JOBS);
  return {
    jobs: [...jobs, ...stepCheck(compiled, probe, schedule, checks, runs)],
    conclude(tallies) {
      const { middle, end } = stopEstimates(tallies.slice(0, jobs.length));
      if (probe.rough) return { estimate: end };
      const gap = addPaired([end, middle], [1, -1]);
      const [narrow, wide] = tallies.slice(jobs.length).map((tally) => stopEstimates([tally]).end.value);
      const order = rule.kind === "difference" && rule.central ? 3 : 1;
      const bias = gap.value.map(
        (size, at) => BIAS_PER_GAP * Math.abs(size) + (wide ? Math.abs(wide[at]! - narrow![at]!) / order : 0),
      );
      const drifts = (mean: number, output: number): boolean =>
        Math.abs(gap.value[output]!) > DRIFT * Math.abs(mean) + 3 * marginal(gap, output).stderr;
      return { estimate: { ...end, bias }, settled: length > 1 && !end.value.slice(0, compiled.width).some(drifts) };
    },
  };
}

/** Follows the schedule of all the steps so far, so that runs lengthen and the bias fades as in equation (12). */
function carryHorizons(context: Context, steps: number): Carried {
  const { compiled } = context;
  const mean = Float64Array.from(centreOf(context));
  let batch = 0;
  return (theta, now) => {
    const schedule = scheduleOf(now, (batch + 1) * steps, [...mean]);
    const runs = now.options.size === undefined ? Math.ceil(steps / schedule.length) : schedule.runs;
    const tally = horizonKernel.run(compiled, jobsOf(compiled, { theta, batch }, schedule, runs, 1)[0]!);
    const estimate = stopEstimates([tally]).end;
    followMean(mean, estimate.value, batch++);
    return { measurement: { estimate }, work: tally.work, discontinuities: [...tally.discontinuities] };
  };
}

/** The estimators of L'Ecuyer (1992): the mean of n runs of t steps from `initial`, where n and t grow together. */
export const truncatedHorizonMethod: Method = {
  name: "truncated-horizon",
  options: {
    variant: { meaning: "which of the paper's estimators (default: clrd)", accepts: Object.keys(VARIANTS) },
    p: { meaning: "n runs have about n^p steps each (default: the variant's best)", accepts: "positive" },
    gamma: { meaning: "a difference's step falls like n^−gamma (default: the variant's best)", accepts: "positive" },
    step: { meaning: "a difference's step at n = 1 (default: 0.1)", accepts: "positive" },
    centre: { meaning: "the long-run mean, for clr and clrd (default: estimated)", accepts: "number" },
    size: { meaning: "the budget n × t whose schedule to use (default: the work at hand)", accepts: "whole" },
  },
  kernels: [horizonKernel],
  drawMode(options) {
    const variant = variantOf(options);
    return "drawMode" in variant ? variant.drawMode : undefined;
  },
  obstacle: noChain,
  leastWork(context) {
    const { rule, length } = scheduleOf(context, 100, centreOf(context));
    return Math.max(100, 2 * length) * workPerStep(context.compiled, rule);
  },
  design: designHorizons,
  carry: carryHorizons,
};

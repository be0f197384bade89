import type { DrawMode } from "@monro/engines";
import { addPaired, type JointEstimate, marginal, meanOfChains, type Probe } from "@monro/statistics";
import type { Tally } from "../job.ts";
import type { CompiledModel, Context, Design, Kernel, Measurement, Method, MethodOptions } from "../method.ts";
import { PATHWISE } from "../sampling/pathwise.ts";
import { scoredDrawMode } from "../sampling/scored-draws.ts";
import { meansOfShares, shareCalls } from "../sampling/shares.ts";
import {
  type ChainDetail,
  carryChain,
  centreOf,
  chainJob,
  noChain,
  type Pace,
  runChain,
  scoredOption,
} from "./credited-chain.ts";
import { CYCLE_TERMS, CycleCrediting, type CycleRule, OWN_CYCLE, PAST_CYCLES } from "./cycle-crediting.ts";
import { derivativeChains, Ledger, type Shape } from "./ledger.ts";
import { leastChainWork, withWayOut } from "./way-out.ts";

interface CycleDetail extends ChainDetail, CycleRule {}

interface CycleNotes {
  readonly cycles: number;
  readonly longest: number;
}

const PACE: Pace = { stepsPerRow: 1, countRegenerations: true };
/** A chain says little of the long run where one cycle takes more than this share of it. */
const LONGEST_CYCLE = 1 / 2;
/** Credit from past cycles beyond this many of its standard errors is no chance. */
const BEYOND_DOUBT = 5;

const shapeOf = ({ width, problem }: CompiledModel): Shape => ({
  width,
  dimension: problem.dimension,
  terms: CYCLE_TERMS,
});

const drawModeOf = (options: MethodOptions): DrawMode =>
  options.variant === "ipa" ? PATHWISE : scoredDrawMode(options);

function ruleOf({ variant, overlap }: MethodOptions): CycleRule {
  return { algorithm: variant === "A" ? "A" : "B", overlap: overlap !== false };
}

const cyclesKernel: Kernel<CycleDetail, CycleNotes> = {
  name: "cycles",
  run(compiled, job): Tally<CycleNotes> {
    const crediting = new CycleCrediting(new Ledger(shapeOf(compiled), job.detail.centre), job.detail);
    const tally = runChain(compiled, job, crediting, PACE);
    return { ...tally, notes: { cycles: crediting.cycles, longest: crediting.longest } };
  },
};

function tooFewCycles({ problem }: CompiledModel, { theta }: Probe, tallies: readonly Tally[]): string | undefined {
  const notes = tallies.map((tally) => tally.notes as CycleNotes);
  const steps = tallies[0]!.blocks.reduce((sum, { count }) => sum + count, 0);
  const longest = Math.max(...notes.map(({ longest }) => longest));
  if (longest <= LONGEST_CYCLE * steps) return undefined;
  const finding = notes.every(({ cycles }) => cycles === 0) ? "never regenerates" : "all but never regenerates";
  return (
    `The model ${finding} at ${problem.describe(theta)}: \`regenerates\` stayed false for ${longest} steps on end. ` +
    'Check that function and that the system is not unstable, raise the budget, or use the estimator "lag-window".'
  );
}

/** Where scores still bear on cycles long after their own, says so, and allows for as much again as was seen. */
function allowForLeak(measurement: Measurement, leak: JointEstimate): Measurement {
  const bias = leak.value.map((value, index) =>
    Math.abs(value) > BEYOND_DOUBT * marginal(leak, index).stderr ? 2 * Math.abs(value) : 0,
  );
  if (bias.every((allowance) => allowance === 0)) return measurement;
  const message =
    "The process does not start afresh where `regenerates` is true: earlier draws still bear on later cycles, as a " +
    'pending clock does. The gradient is biased, perhaps beyond its interval. Use the estimator "lag-window".';
  return {
    ...measurement,
    estimate: { ...measurement.estimate, bias },
    warnings: [{ code: "false-regeneration", message }],
  };
}

function designCycles(context: Context, probe: Probe): Design {
  const { compiled, options } = context;
  const detail = { drawMode: drawModeOf(options), centre: centreOf(context), ...ruleOf(options) };
  const calls = Math.floor(probe.work / compiled.engine.workPerCall(detail.drawMode));
  return {
    jobs: shareCalls(context, probe, calls).map((share) => chainJob(compiled, cyclesKernel.name, probe, share, detail)),
    conclude(tallies) {
      const chains = tallies.map(({ blocks }) => blocks);
      const under = (term: number | undefined) =>
        derivativeChains(chains, shapeOf(compiled), detail.centre, () => term);
      const measurement = meansOfShares(context, probe, under(OWN_CYCLE));
      const message = tooFewCycles(compiled, probe, tallies);
      if (message) return { ...measurement, settled: false, warnings: [{ code: "never-regenerates", message }] };
      if (probe.rough || !measurement.settled) return measurement;
      return allowForLeak(measurement, addPaired([under(PAST_CYCLES), under(undefined)].map(meanOfChains), [1, -1]));
    },
  };
}

/** The derivative of the ratio formula for a process that starts afresh now and then (Glynn 1987, §4). */
export const regenerativeMethod: Method = {
  name: "regenerative",
  options: {
    variant: {
      meaning: "Glynn's Algorithm A or B, or the pathwise derivative over cycles (default: B)",
      accepts: ["A", "B", "ipa"],
    },
    scored: scoredOption,
    overlap: {
      meaning: "also credit a score with the next cycle, for clocks that run across a regeneration (default: true)",
      accepts: "boolean",
    },
  },
  kernels: [cyclesKernel],
  givesValues: true,
  drawMode: drawModeOf,
  obstacle(context) {
    return (
      noChain(context) ??
      (context.compiled.problem.model.regenerates ? undefined : "the model has no `regenerates` function")
    );
  },
  leastWork: (context) => leastChainWork(context, context.compiled.engine.workPerCall(drawModeOf(context.options))),
  design: withWayOut(designCycles),
  carry(context, steps) {
    const { compiled, options } = context;
    const crediting = new CycleCrediting(new Ledger(shapeOf(compiled), centreOf(context)), ruleOf(options));
    return carryChain(compiled, steps, {
      ...PACE,
      drawMode: drawModeOf(options),
      crediting,
      choose: () => () => OWN_CYCLE,
    });
  },
};

import type { Sampler } from "@monro/estimators";
import { loadModel } from "@monro/runner";
import { MOST_KEPT_DRAWS, MonroError, type Warning } from "@monro/simulation";
import { marginal, Z95 } from "@monro/statistics";
import { MEASURING } from "../measure/measure-at-start.ts";
import { inRounds } from "../measure/rounds.ts";
import { DEFAULT_PRECISION, plannedBudget } from "../run/limits.ts";
import type { ParameterName } from "../run/run-contract.ts";
import { checkRunOptions, refuseOption } from "../run/run-options.ts";
import { type ModelSource, type Plan, type Session, withSession } from "../run/session.ts";
import { bestPoint } from "./best-point.ts";
import { commonNumbers, reweighting, type TracedPoint } from "./tracers.ts";
import { type Varied, variedOf } from "./varied.ts";
import type { WhatifOptions, WhatifPoint, WhatifResult } from "./whatif-contract.ts";

const OWN_OPTIONS = ["vary", "points", "method"];
/** In a tracer's smallest batches: the first round, the least run that a precision may end, and an outside system's default. */
const FIRST_ROUND = 8;
const LEAST_RUN = 200;
const OUTSIDE_RUN = 50;

function checkMethod(method: unknown): void {
  if (method === undefined || method === "reweighting" || method === "common-numbers") return;
  refuseOption("method", "reweighting or common-numbers", method);
}

/** Why reweighting cannot apply, as far as that is known before it is tried. */
function plainObstacle(
  { problem, hidesDraws, drawsPerCall, compiled }: Sampler,
  label: string,
  coordinate: number,
): string | undefined {
  if (problem.longRun) return "the weight of a long run has no limit";
  if (compiled.setup.requests) return "the model reads the law of a result, and not only its mean";
  if (hidesDraws) return "the model's draws are out of monro's sight";
  if (drawsPerCall > MOST_KEPT_DRAWS / 2) return "a replication makes too many draws to keep";
  return coordinate < problem.dimension ? undefined : `${label} is a whole number`;
}

/** Every reliable interval is within the precision of the curve's largest value, and no chain has yet to settle. */
function isPrecise(points: readonly TracedPoint[], precision: number): boolean {
  const objectives = points.filter(({ doubt }) => !doubt).map(({ estimate }) => marginal(estimate, 0));
  const size = Math.max(...objectives.map(({ value }) => Math.abs(value)));
  const unsettled = points.some(({ doubt, effectiveSamples }) => doubt && effectiveSamples === null);
  return size > 0 && !unsettled && objectives.every(({ stderr }) => Z95 * stderr <= precision * size);
}

function pointOf({ at, estimate, doubt, effectiveSamples }: TracedPoint, smooth: boolean): WhatifPoint {
  const [objective, derivative] = [marginal(estimate, 0), smooth ? marginal(estimate, 1) : null];
  return { at, objective, derivative, reliable: doubt === undefined, doubt: doubt ?? null, effectiveSamples };
}

function doubtsOf(
  { problem }: Sampler,
  label: string,
  curve: readonly WhatifPoint[],
  reweighted: boolean,
  cutShort: boolean,
): Warning[] {
  const doubts: Warning[] = [];
  const unreliable = curve.filter(({ reliable }) => !reliable).length;
  if (curve.length === 0)
    doubts.push({ code: "too-short", message: "The run ended before one batch was done, so it has no curve." });
  if (unreliable > 0) {
    const remedy = reweighted
      ? `Set ${label} nearer to them, or use the method common-numbers.`
      : "Narrow the range, or raise the budget.";
    doubts.push({
      code: "unreliable-points",
      message: `${unreliable} of the ${curve.length} points are unreliable. ${remedy}`,
    });
  }
  if (cutShort)
    doubts.push({
      code: "best-at-edge",
      message: "The best reliable point is next to an unreliable one, so the true best may lie beyond it.",
    });
  if (problem.inputCovariance.length > 0) {
    doubts.push({
      code: "inputs-held",
      message: "Inputs are held at their values, so the intervals leave out their standard errors.",
    });
  }
  return doubts;
}

async function trace(
  { sampler, problem, budget, summary }: Session,
  { label, points }: Varied,
  options: WhatifOptions,
): Promise<WhatifResult> {
  const coordinate = problem.coordinates.findIndex((candidate) => candidate.label === label);
  const sweep = { coordinate, points };
  const cannot = (obstacle: string): string => {
    if (options.method === "reweighting")
      throw new MonroError("input", `Reweighting cannot apply, as ${obstacle}. Use the method common-numbers.`);
    return `Reweighting cannot apply, as ${obstacle}, so each point was simulated with common numbers.`;
  };
  const ends = [points[0]!, points.at(-1)!].map((at) => problem.start.with(coordinate, at));
  await sampler.seekRareBranches(ends, budget / 4);
  const byName = options.method === undefined && ![undefined, "auto", "likelihood-ratio"].includes(options.estimator);
  const isRare = sampler.compiled.setup.rarePlan && options.method === undefined;
  const obstacle = isRare ? "the model has a rare branch" : plainObstacle(sampler, label, coordinate);
  let whyCommon =
    options.method === "common-numbers" || byName
      ? "Each point was simulated with common numbers."
      : obstacle && cannot(obstacle);
  let tracer = (whyCommon ? commonNumbers : reweighting)(sampler, sweep);

  const defaults = options.budget === undefined && options.precision === undefined;
  const precision = defaults ? DEFAULT_PRECISION : options.precision;
  const slow = defaults && sampler.hidesDraws;
  const until = slow ? Math.min(budget, OUTSIDE_RUN * tracer.leastWork) : budget;
  if (until - sampler.work < tracer.leastWork) {
    throw new MonroError(
      "input",
      `A budget of ${until} is too small for ${points.length} points, which need ${sampler.work + tracer.leastWork}.`,
    );
  }
  const samples = (): number => sampler.work / points.length;
  const allowance = { until, first: FIRST_ROUND * tracer.leastWork, mayStop: precision !== undefined };
  const stopped = await inRounds(sampler, allowance, async (work, batch) => {
    const end = sampler.work + work;
    const met = work >= tracer.leastWork ? await tracer.extend(work, batch) : undefined;
    if (met !== undefined) {
      whyCommon = cannot(`${label} ${met}`);
      tracer = commonNumbers(sampler, sweep);
      if (end - sampler.work >= tracer.leastWork) await tracer.extend(end - sampler.work, batch);
    }
    const isEarly =
      sampler.work < LEAST_RUN * tracer.leastWork || samples() < sampler.leastSamples || sampler.account.hasHeavyTail;
    return precision !== undefined && !isEarly && isPrecise(tracer.points(), precision);
  });

  const isUnseen = sampler.warnings.some(({ code }) => code === "rare-outcome");
  // Weights cannot make up for an outcome that was never drawn.
  const doubt = isUnseen && !whyCommon ? "an outcome was too rare in the run that was reweighted" : undefined;
  const traced = tracer.points().map((point) => ({ ...point, doubt: point.doubt ?? doubt }));
  const curve = traced.map((point) => pointOf(point, coordinate < problem.dimension));
  const best = bestPoint(traced, problem.goal);
  const doubts = doubtsOf(sampler, label, curve, !whyCommon, best?.cutShort ?? false);
  const run = summary(doubts);
  const found = { parameter: label, curve, best: best ? { at: best.at, objective: best.objective } : null, stopped };
  if (whyCommon)
    return { ...found, method: "common-numbers", sampledAt: null, ...run, reason: `${whyCommon} ${run.reason}` };
  const sampledAt = problem.coordinates[coordinate]!.start;
  const reason = `${label} moves only the odds of the draws, so one run at ${sampledAt} was reweighted to every point.`;
  return {
    ...found,
    method: "reweighting",
    sampledAt,
    ...run,
    estimator: "importance-sampling",
    reason,
    engine: "replay",
    warnings: doubts,
  };
}

/**
 * How does the objective run along one parameter? Gives it and its derivative at evenly spaced points, and the best
 * point, from one run at the parameter's start. The other parameters stay at their starts.
 */
export async function whatif<Subject extends ModelSource>(
  model: Subject,
  options: WhatifOptions<ParameterName<Subject>>,
): Promise<WhatifResult> {
  checkRunOptions(options ?? {}, OWN_OPTIONS);
  checkMethod(options?.method);
  const varied = variedOf(model instanceof URL ? await loadModel(model) : model, options ?? {});
  const plan: Plan = {
    budget: plannedBudget(options, MEASURING),
    wants: "gradients",
    pointwise: true,
    options: OWN_OPTIONS,
  };
  return withSession(model, { ...options, ...varied.overrides }, plan, (session) => trace(session, varied, options));
}

import type { Sampler } from "@monro/estimators";
import { loadModel } from "@monro/runner";
import { MOST_KEPT_DRAWS, MonroError, openProblem } from "@monro/simulation";
import { marginal, Z95 } from "@monro/statistics";
import { MEASURING } from "../measure/measure-at-start.ts";
import { inRounds } from "../measure/rounds.ts";
import { withEarlierResult } from "../run/earlier-result.ts";
import { DEFAULT_PRECISION, plannedBudget } from "../run/limits.ts";
import type { ParameterName } from "../run/run-contract.ts";
import { checkRunOptions, refuseOption } from "../run/run-options.ts";
import { type ModelSource, type Plan, type Session, withSession } from "../run/session.ts";
import { bestPoint } from "./best-point.ts";
import { isInside, isRough, searchForBest, withinNeighbours, workForSearch } from "./exact-best.ts";
import { retune } from "./retune.ts";
import { commonNumbers, reweighting, type TracedPoint } from "./tracers.ts";
import { type Varied, variedOf } from "./varied.ts";
import type { WhatifOptions, WhatifResult } from "./whatif-contract.ts";
import { doubtsOf, pointOf, whyReweighted } from "./whatif-report.ts";

const OWN_OPTIONS = ["vary", "points", "method", "retune"];
/** In a tracer's smallest batches: the first round, the least run that a precision may end, and an outside system's default. */
const FIRST_ROUND = 8;
const LEAST_RUN = 200;
const OUTSIDE_RUN = 50;
/** For the work that no search needed. It is above the batches of the rounds. */
const LAST_BATCH = 500;

function checkOwnOptions({ method, retune }: WhatifOptions): void {
  if (method !== undefined && method !== "reweighting" && method !== "common-numbers")
    refuseOption("method", "reweighting or common-numbers", method);
  if (retune !== undefined && typeof retune !== "boolean") refuseOption("retune", "true or false", retune);
  if (retune && method === "reweighting")
    throw new MonroError("input", "With retune each point has a search of its own, so none can be reweighted.");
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

async function trace(
  model: ModelSource,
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
  const all = slow ? Math.min(budget, OUTSIDE_RUN * tracer.leastWork) : budget;
  const wanted = workForSearch(problem, coordinate, all);
  const reserve = all - wanted - sampler.work >= tracer.leastWork ? wanted : 0;
  const until = all - reserve;
  if (until - sampler.work < tracer.leastWork) {
    throw new MonroError(
      "input",
      `A budget of ${until} is too small for ${points.length} points, which need ${sampler.work + tracer.leastWork}.`,
    );
  }
  const samples = (): number => sampler.work / points.length;
  const allowance = { until, first: FIRST_ROUND * tracer.leastWork, mayStop: precision !== undefined };
  const round = async (work: number, batch: number): Promise<boolean> => {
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
  };
  const look = () => {
    const isUnseen = sampler.warnings.some(({ code }) => code === "rare-outcome");
    // Weights cannot make up for an outcome that was never drawn.
    const doubt = isUnseen && !whyCommon ? "an outcome was too rare in the run that was reweighted" : undefined;
    const traced = tracer.points().map((point) => ({ ...point, doubt: point.doubt ?? doubt }));
    const best = bestPoint(traced, problem.goal);
    return { traced, best, rough: best !== undefined && isRough(traced, best) };
  };
  let stopped = await inRounds(sampler, allowance, round);
  let { traced, best, rough } = look();

  // Under common numbers a slight kink can hide between the points, and a search spends its work where it counts.
  const seeks = best && reserve > 0 && stopped !== "interrupted" && (rough || (whyCommon && isInside(traced, best)));
  const search =
    best && seeks
      ? await searchForBest(model, problem, options, { points: traced, best, before: sampler.work })
      : undefined;
  if (!search && reserve > 0 && stopped === "budget") {
    const rest = { ...allowance, until: all, first: all };
    stopped = await inRounds(sampler, rest, (work) => round(work, LAST_BATCH));
    ({ traced, best, rough } = look());
  }
  best = search?.best ?? (best && rough ? withinNeighbours(traced, best) : best);
  if (search?.stopped === "interrupted") stopped = search.stopped;

  const curve = traced.map((point) => pointOf(sampler, coordinate, point));
  const doubts = [...doubtsOf(sampler, label, curve, !whyCommon, best?.cutShort ?? false), ...(search?.warnings ?? [])];
  const run = { ...summary(doubts), work: sampler.work + (search?.work ?? 0), goal: problem.goal };
  const found = { parameter: label, curve, best: best ? { at: best.at, objective: best.objective } : null, stopped };
  if (whyCommon)
    return { ...found, method: "common-numbers", sampledAt: null, ...run, reason: `${whyCommon} ${run.reason}` };
  const sampledAt = problem.coordinates[coordinate]!.start;
  const reason = whyReweighted(label, sampledAt, curve);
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
 * point, from one run at the parameter's start. The other parameters stay at their starts, or with `retune` are tuned
 * at each point.
 */
export async function whatif<Subject extends ModelSource>(
  model: Subject,
  given: WhatifOptions<ParameterName<Subject>>,
): Promise<WhatifResult> {
  checkRunOptions(given ?? {}, OWN_OPTIONS);
  const options: WhatifOptions = await withEarlierResult(given ?? {});
  checkOwnOptions(options);
  const problem = openProblem(model instanceof URL ? await loadModel(model) : model, options);
  const varied = variedOf(problem, options);
  if (options.retune) return retune(model, problem, varied, options);
  const plan: Plan = {
    budget: plannedBudget(options, MEASURING),
    wants: "gradients",
    pointwise: true,
    options: OWN_OPTIONS,
  };
  const held = { ...options, ...varied.overrides };
  return withSession(model, held, plan, (session) => trace(model, session, varied, held));
}

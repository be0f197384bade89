import { MonroError, type Problem, type Warning } from "@monro/simulation";
import { range, sum, UNKNOWN } from "@monro/statistics";
import type { Stopped } from "../run/run-contract.ts";
import { labelsOf, type ModelSource } from "../run/session.ts";
import type { TuneResult } from "../tune/tune-result.ts";
import { bestPoint, type PointOfCurve } from "./best-point.ts";
import { tuneWithin } from "./tune-within.ts";
import type { Varied } from "./varied.ts";
import type { WhatifOptions, WhatifPoint, WhatifResult } from "./whatif-contract.ts";

/** Where the user gives no limit. It is twice that of one `tune`, for a quarter of the calls at each of many points. */
const CURVE_PRECISION = 0.02;
/** An exact constraint that binds is met only to about this. */
const ROUNDING = 1e-9;
/** The points that a warning lists. */
const POINTS_SHOWN = 6;

type Attempt = TuneResult | MonroError;

const hasRun = (attempt: Attempt | undefined): attempt is TuneResult =>
  attempt !== undefined && !(attempt instanceof MonroError);

function marginsOf(nested: object): number[] {
  return "stderr" in nested && typeof nested.stderr === "number"
    ? [(nested as TuneResult["objective"]).value]
    : Object.values(nested).flatMap(marginsOf);
}

function pointOf(at: number, attempt: Attempt): WhatifPoint {
  const common = { at, derivative: null, effectiveSamples: null };
  if (!hasRun(attempt)) {
    const unknown = { objective: UNKNOWN, constraints: {}, mean: UNKNOWN, feasible: false };
    return { ...common, ...unknown, reliable: false, doubt: attempt.message.replace(/\.$/, "") };
  }
  const { objective, constraints, mean, requirements, optimum, values } = attempt;
  const reliable = Number.isFinite(objective.stderr);
  return {
    ...common,
    ...{ objective, constraints, mean, ...(requirements && { requirements }), optimum, values },
    feasible: marginsOf(constraints).every((margin) => margin <= ROUNDING),
    reliable,
    doubt: reliable ? null : "the search had not found the optimum when it ended",
  };
}

/** Takes the errors of the points to be independent, so each has a part of its own. */
function unpaired({ at, objective, feasible, doubt }: WhatifPoint, position: number): PointOfCurve {
  const errors = range(0, position + 1).map((part) => [part === position && !doubt ? objective.stderr : 0]);
  const estimate = { value: [objective.value], errors, freedom: Infinity, bias: [0] };
  return { at, estimate, feasible, doubt: doubt ?? undefined };
}

/** One warning of each code, which says at which points it arose. */
function warningsOf(label: string, tuned: readonly (readonly [at: number, TuneResult])[]): Warning[] {
  const all = tuned.flatMap(([at, { warnings }]) => warnings.map((warning) => ({ at, ...warning })));
  return Array.from(new Set(all.map(({ code }) => code)), (code) => {
    const own = all.filter((warning) => warning.code === code);
    const more = own.length > POINTS_SHOWN ? ` and ${own.length - POINTS_SHOWN} more` : "";
    const points = own.slice(0, POINTS_SHOWN).map(({ at }) => Number(at.toPrecision(6)));
    return { code, message: `At ${label} = ${points.join(", ")}${more}: ${own[0]!.message}` };
  });
}

/**
 * The options that hold the varied parameter at a point, and start the others from a neighbour's optimum. The boundary
 * term is chosen by the longest pilot and is unbiased with or without jumps, so that choice is taken over too.
 */
function optionsAt(options: WhatifOptions, label: string, at: number, neighbour: Attempt | undefined): WhatifOptions {
  const starts = hasRun(neighbour) ? neighbour.values : {};
  const others = Object.entries(options.set ?? {}).filter(([name]) => !Object.hasOwn(starts, name.replace(/\[.*/, "")));
  return {
    ...options,
    ...(hasRun(neighbour) && neighbour.estimator === "boundary" && { estimator: neighbour.estimator }),
    set: { ...Object.fromEntries(others), ...starts },
    fix: { ...options.fix, [label]: at },
  };
}

/** Tunes the other free parameters at each point: first at the one nearest the model's own value, then outwards. */
export async function retune(
  model: ModelSource,
  problem: Problem,
  { label, points, own }: Varied,
  options: WhatifOptions,
): Promise<WhatifResult> {
  const distances = points.map((at) => Math.abs(at - own));
  const first = distances.indexOf(Math.min(...distances));
  const order = [...range(first, points.length - first), ...range(0, first).reverse()];
  const precision = options.precision ?? (options.budget === undefined ? CURVE_PRECISION : undefined);
  const attempts = new Array<Attempt | undefined>(points.length);
  const spent = (): number => sum(attempts.filter(hasRun).map(({ work }) => work));
  let stopped: Stopped = "precision";
  for (const [done, position] of order.entries()) {
    const left = points.length - done;
    // The first search has no neighbour to start from, so it gets two shares.
    const budget =
      options.budget && Math.floor(done ? (options.budget - spent()) / left : (2 * options.budget) / (left + 1));
    const neighbour = attempts[position + (position > first ? -1 : 1)];
    const local = optionsAt(options, label, points[position]!, neighbour);
    const progress = { before: spent(), searchesLeft: left };
    const attempt = await tuneWithin(model, local, { budget, precision, ...progress }).catch((thrown) => {
      if (thrown instanceof MonroError && /infeasible|unstable/.test(thrown.message)) return thrown;
      throw thrown;
    });
    attempts[position] = attempt;
    if (hasRun(attempt) && (attempt.stopped === "budget" || attempt.stopped === "interrupted"))
      stopped = attempt.stopped;
    if (stopped === "interrupted") break;
  }

  const tuned = points.flatMap((at, position) =>
    hasRun(attempts[position]) ? [[at, attempts[position]] as const] : [],
  );
  if (tuned.length === 0) throw attempts[first];
  const curve = points.flatMap((at, position) => (attempts[position] ? [pointOf(at, attempts[position])] : []));
  const best = bestPoint(curve.map(unpaired), problem.goal);
  const { estimator, reason, engine, seed } = order.map((position) => attempts[position]).find(hasRun)!;
  return {
    ...{ parameter: label, curve, best: best ? { at: best.at, objective: best.objective } : null, stopped },
    ...{ method: "common-numbers", sampledAt: null, goal: problem.goal, estimator, engine, seed },
    reason: `The other free parameters were tuned at each point, starting from its neighbour's optimum. ${reason}`,
    work: spent(),
    warnings: warningsOf(label, tuned),
    ...labelsOf(problem),
  };
}

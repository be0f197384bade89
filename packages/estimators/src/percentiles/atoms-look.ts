// Before a search, finds the quantiles that move in steps, because their result keeps to fixed values.
import type { Warning } from "@monro/simulation";
import type { SampledLaw } from "@monro/statistics";
import type { Tally } from "../job.ts";
import type { Context } from "../method.ts";
import { parameterScale } from "../parameter-scale.ts";
import type { EstimationContext } from "../sampler/estimation-context.ts";
import { designMeans } from "../sampling/means.ts";
import { leastCalls } from "../sampling/shares.ts";
import type { Steps } from "../steps.ts";
import { type ChanceForm, chanceFormOf, chanceFormsIn, isAtLimit, lineOf } from "./chance-form.ts";
import { describeRequest, requestsOf, sketchedOutputs } from "./law-requests.ts";
import { lawOf } from "./with-statistics.ts";

/** The work of each of the two samples, unless a level needs more. The most shows a result that has up to 100,000 usual values. */
const SAMPLE = { share: 1 / 200, most: 500 };
/** Their numbers among the run's own probes, after those of the pilot. */
const LOOKS = [2, 3];
/** The second is taken this share of each real's scale away, so that an atom which moves with a real is not met again. */
const NUDGE = 1e-6;

/** The values that two independent samples have in common, and the rest. */
function valuesOf(laws: readonly SampledLaw[]): { atoms: number[]; others: number[] } {
  const [one, other] = laws.map(({ pieces }) => new Set(pieces.flatMap(({ low, high }) => [low, high])));
  const isShared = (value: number): boolean => one!.has(value) && other!.has(value);
  return { atoms: [...one!].filter(isShared), others: [...one!, ...other!].filter((value) => !isShared(value)) };
}

/** Two samples of each sketched result: at the start, and a nudge away from it. */
function* sampleTwice(estimation: EstimationContext): Steps<Tally[][]> {
  const [context, { budget }] = [estimation.context(), estimation.request];
  const { coordinates, dimension } = context.compiled.problem;
  const work = Math.max(leastCalls(context), Math.floor(Math.min(SAMPLE.most, SAMPLE.share * budget)));
  const [here, there] = LOOKS.map((look) => ({ ...estimation.ownProbe(look, work), rough: true }));
  const theta = here!.theta.map((value, i) => {
    const step = i < dimension ? NUDGE * parameterScale(coordinates[i]!, value) : 0;
    return value + step <= coordinates[i]!.max ? value + step : value - step;
  });
  const designs = [here!, { ...there!, theta }].map((probe) => designMeans(context, probe));
  const tallies = yield* estimation.run(designs.flatMap(({ jobs }) => jobs));
  return designs.map(({ jobs }) => tallies.splice(0, jobs.length));
}

/** Notes the constraints that are to be kept as chances, and the other quantiles that move in steps. */
export function* lookForAtoms(estimation: EstimationContext): Steps<void> {
  const { compiled, request, state } = estimation;
  const quantiles = requestsOf(compiled).filter(({ kind }) => kind === "quantile");
  if (quantiles.length === 0) return;
  const samples = yield* sampleTwice(estimation);
  const [theta, sketched] = [request.start ?? compiled.problem.start, sketchedOutputs(requestsOf(compiled))];
  const [chanceForms, steppedQuantiles] = [[] as ChanceForm[], [] as number[]];
  for (const quantile of quantiles) {
    const laws = samples.map((own) => lawOf(own, sketched.indexOf(quantile.leaf.at), 0));
    const { atoms, others } = valuesOf(laws);
    if (atoms.length === 0) continue;
    const form = chanceFormOf(compiled, theta, state.sample, quantile);
    if (!form) {
      const isOnAtom = laws.some((law) => atoms.includes(law.quantile(quantile.argument)));
      if (atoms.length > 1 && isOnAtom) steppedQuantiles.push(quantile.at);
      continue;
    }
    // The chance is right for any law, but tells less far from the limit. So a law that is continuous but for one atom,
    // such as a wait of 0, keeps its quantile unless that atom is the limit.
    const isContinuous = atoms.length === 1 && !others.every(Number.isInteger);
    if (!isContinuous || isAtLimit(lineOf(compiled, theta, state.sample, form), atoms[0]!)) chanceForms.push(form);
  }
  estimation.state = { ...estimation.state, memory: { ...estimation.state.memory, chanceForms, steppedQuantiles } };
}

function describeFirst({ compiled }: Context, positions: readonly number[]): string {
  const request = requestsOf(compiled).find(({ at }) => at === positions[0])!;
  return describeRequest(request) + (positions.length > 1 ? `, like ${positions.length - 1} more,` : "");
}

/** A sentence on the constraints that are kept as chances, to follow the reason for the estimator. */
export function chanceNote(context: Context): string {
  const positions = chanceFormsIn(context.memory).map(({ at }) => at);
  return positions.length > 0
    ? ` ${describeFirst(context, positions)} lies on a value that repeats, so its constraint limits the ` +
        "share of observations beyond the limit, which says the same. Its margin is that share less what is allowed."
    : "";
}

/** For a search on reals that make the results jump. */
export function steppedWarnings(context: Context): Warning[] {
  const positions = (context.memory.steppedQuantiles as readonly number[] | undefined) ?? [];
  if (positions.length === 0) return [];
  const message =
    `${describeFirst(context, positions)} moves in steps, since its result takes separate values. The search cannot ` +
    "tell just where they lie, so the optimum and its intervals may be wrong. Compare the quantile, in a constraint of " +
    "its own, with a fixed limit or with a parameter that has `integer: true`. Or use `tailMean`, which has no steps.";
  return [{ code: "stepped-quantile", message }];
}

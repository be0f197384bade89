// Before a search, finds the limits on quantiles of results that keep to fixed values.
import type { SampledLaw } from "@monro/statistics";
import type { Tally } from "../job.ts";
import type { Context } from "../method.ts";
import { parameterScale } from "../parameter-scale.ts";
import type { EstimationContext } from "../sampler/estimation-context.ts";
import { designMeans } from "../sampling/means.ts";
import { leastCalls } from "../sampling/shares.ts";
import type { Steps } from "../steps.ts";
import { chanceFormOf, chanceFormsIn, isAtLimit, lineOf } from "./chance-form.ts";
import { describeRequests, requestsOf, sketchedOutputs } from "./law-requests.ts";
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

/** Notes the constraints that are to be kept as chances. */
export function* lookForAtoms(estimation: EstimationContext): Steps<void> {
  const { compiled, request, state } = estimation;
  const [theta, requests] = [request.start ?? compiled.problem.start, requestsOf(compiled)];
  const forms = requests.flatMap((each) => chanceFormOf(compiled, theta, state.sample, each) ?? []);
  if (forms.length === 0) return;
  const samples = yield* sampleTwice(estimation);
  const sketched = sketchedOutputs(requests);
  const chanceForms = forms.filter((form) => {
    const sketch = sketched.indexOf(requests.find(({ at }) => at === form.at)!.leaf.at);
    const { atoms, others } = valuesOf(samples.map((own) => lawOf(own, sketch, 0)));
    if (atoms.length !== 1) return atoms.length > 1;
    // The chance is right for any law, but tells less far from the limit. So a law that is continuous but for one atom,
    // such as a wait of 0, keeps its quantile unless that atom is the limit.
    return others.every(Number.isInteger) || isAtLimit(lineOf(compiled, theta, state.sample, form), atoms[0]!);
  });
  estimation.state = { ...estimation.state, memory: { ...estimation.state.memory, chanceForms } };
}

/** A sentence on the constraints that are kept as chances, to follow the reason for the estimator. */
export function chanceNote(context: Context): string {
  const positions = chanceFormsIn(context.memory).map(({ at }) => at);
  return positions.length > 0
    ? ` ${describeRequests(context.compiled, positions)} lies on a value that repeats, so its constraint limits the ` +
        "share of observations beyond the limit, which says the same. Its margin is that share less what is allowed."
    : "";
}

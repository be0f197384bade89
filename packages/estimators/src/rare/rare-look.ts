import { joinPlans, type RareBranch, type RareFindings } from "@monro/engines";
import type { Probe } from "@monro/statistics";
import type { Job } from "../job.ts";
import { parameterScale } from "../parameter-scale.ts";
import type { EstimationContext } from "../sampler/estimation-context.ts";
import type { Steps } from "../steps.ts";
import { isOfConsequence } from "./consequence.ts";
import { type RareDetail, rareKernel } from "./rare-kernel.ts";

/** The most work of one look: mostly a twentieth of the least budget of each size. Fewer than 50 calls could find nothing. */
const SIZES = {
  replications: [...[1e5, 3e4, 5e3].map((from) => ({ from, most: from / 20 })), { from: 500, most: 50 }],
  chain: [3e6, 5e5, 1.5e5, 5e4].map((from) => ({ from, most: from / 20 })),
};
/** A watched draw takes about 0.3 µs, so these keep a look that finds nothing near 5 ms, and any look near 100 ms. */
const MOST_DRAWS = { plain: 2e4, all: 3e5 };
/** The calls that watch: 6 give a rough variance, and 256 show most branches of a chance above 1%. A chain's are steps. */
const PLAIN = { replications: { least: 6, most: 256 }, chain: { least: 768, most: 2048 } };
/** However long a call is, finding and weighing a branch takes about so many times the least that watch. */
const LEAST_IN_ALL = 25;
/** Looks are spaced so that the work triples from one to the next, and take a small share of it. In a chain they can only warn. */
const SPACING = { growth: 3, times: { replications: 40, chain: 2000 } };
/** The shifts of earlier looks that are kept beside a new one's. Each costs a call in every replication. */
const MOST_SHIFTS = 3;
/** Above the batches of the pilot. */
const RARE_BATCHES = 2 ** 40 + 2 ** 20;

/**
 * A search that has arrived gets a look out of turn, if it lies this share of a parameter's scale from the last one. Such
 * looks are spaced by the second factor in work. Over that distance the chance of a flood at a dike changes about twofold.
 */
const ARRIVAL = { distance: 1 / 20, growth: 1.5 };

const keyOf = ({ place, text }: RareBranch): string => `${place} ${text}`;

function jobAt(
  { compiled, state, request: { budget } }: EstimationContext,
  theta: readonly number[],
  look: number,
  planned: readonly RareBranch[],
): Job<RareDetail> | undefined {
  const kind = compiled.problem.longRun ? "chain" : "replications";
  const size = SIZES[kind].find(({ from }) => budget >= from);
  if (!size) return undefined;
  const { draws } = state;
  const { least, most } = PLAIN[kind];
  const work = Math.floor(Math.min(size.most, Math.max(LEAST_IN_ALL * least, MOST_DRAWS.all / draws)));
  const plain = Math.floor(Math.max(least, Math.min(most, work / 4, MOST_DRAWS.plain / draws)));
  const detail = { plain, draws, planned: planned.map(({ place, text }) => ({ place, text })) };
  return { kernel: rareKernel.name, theta, batch: RARE_BATCHES + look, first: 0, work, detail };
}

/** Whether a plan can be followed: it needs compiled code, which cannot show the observations of a pooled result. */
export function canFollowPlan({ state: { setup } }: EstimationContext): boolean {
  return setup.engine === "compiled" && !setup.requests?.some(({ leaf }) => leaf.pooled);
}

/**
 * Looks for rare branches at some thetas, if `room` pays for it, and from then on runs those that it finds on purpose.
 * A search that `hasMoved` has left the earlier thetas behind, and drops a plan whose branches are no longer rare.
 */
export function* lookForRareBranches(
  estimation: EstimationContext,
  thetas: readonly (readonly number[])[],
  room = estimation.request.budget - estimation.state.work,
  hasMoved = false,
): Steps<void> {
  const { problem, setup } = estimation.compiled;
  const { looks = 0, revisions = 0, branches: known = [] } = estimation.state.rare ?? {};
  const jobs = thetas.flatMap((theta, look) => jobAt(estimation, theta, looks + look, hasMoved ? known : []) ?? []);
  if (setup.outside || !problem.repeatable || jobs.length === 0 || jobs.length * jobs[0]!.work > room) return;
  const findings = (yield* estimation.run(jobs)).map(({ notes }) => notes as RareFindings);

  const canFollow = canFollowPlan(estimation);
  const earlier = findings.every(({ isOutgrown }) => isOutgrown) ? undefined : setup.rarePlan;
  const plans = canFollow ? findings.flatMap(({ plan }) => plan ?? []) : [];
  const rarePlan = plans.reduce((joined, plan) => joinPlans(joined, plan, MOST_SHIFTS), earlier);
  if (rarePlan !== setup.rarePlan) estimation.changeSetup({ rarePlan });
  // A branch that is planned for stays so. One that is not was a worry only at the theta where it was found.
  const kept = known.filter(({ isPlanned }) => isPlanned && earlier);
  const found = findings.flatMap(({ branches, means }, look) =>
    branches.filter(
      (branch) => (branch.isPlanned && canFollow) || isOfConsequence(estimation.compiled, thetas[look]!, means, branch),
    ),
  );
  const branches = [...new Map([...kept, ...found].map((branch) => [keyOf(branch), branch])).values()];
  // A plan or a warning should be about where the search ends, so the next look does not wait to be cheap.
  const isPending = known.length + branches.length > 0;
  const cheap = isPending ? 0 : SPACING.times[problem.longRun ? "chain" : "replications"] * findings[0]!.work;
  const due = Math.max(SPACING.growth * estimation.state.work, cheap);
  const isNew = (branch: RareBranch) => branch.isPlanned && !kept.some((own) => keyOf(own) === keyOf(branch));
  const isRevised = hasMoved && canFollow && found.some(isNew);
  const rare = { branches, looks: looks + jobs.length, theta: thetas.at(-1)!, due };
  estimation.state = {
    ...estimation.state,
    rare: { ...estimation.state.rare, ...rare, revisions: revisions + Number(isRevised) },
  };
}

/** Before some probes, looks again if that is due: a branch that was common at the start may be rare where they are. */
export function* lookAgain(estimation: EstimationContext, probes: readonly Probe[], isSearch: boolean): Steps<void> {
  const { rare, work } = estimation.state;
  const probe = probes.find(({ aside }) => !aside);
  if (!(rare && probe)) return;
  const { coordinates } = estimation.compiled.problem;
  const hasMoved = (share: number) =>
    probe.theta.some(
      (value, at) => Math.abs(value - rare.theta[at]!) > share * parameterScale(coordinates[at]!, value),
    );
  const after = probes.reduce((total, each) => total + each.work, work);
  const isArrival = probe.hasArrived && work >= ARRIVAL.growth * (rare.arrivedAt ?? 0) && hasMoved(ARRIVAL.distance);
  if (!isArrival && !(after >= rare.due && hasMoved(0))) return;
  if (isArrival) estimation.state = { ...estimation.state, rare: { ...rare, arrivedAt: work } };
  yield* lookForRareBranches(estimation, [probe.theta], estimation.request.budget - after, isSearch);
}

import { NotCompilable } from "@monro/engines";
import { addIndependent, type JointEstimate, type Probe } from "@monro/statistics";
import type { Tally } from "../job.ts";
import type { Context, Design, Measurement, Method } from "../method.ts";
import { designMeans } from "../sampling/means.ts";
import { hiddenDraws, PATHWISE, pathwiseMethod } from "../sampling/pathwise.ts";
import { type Adaptation, adaptationOf, learnPairs } from "./adaptation.ts";
import { boundaryTerm, learnLocations } from "./boundary-term.ts";
import { addCounts } from "./counts.ts";
import { learnEffort } from "./effort.ts";
import { boundaryFindings, troubleWarnings } from "./findings.ts";
import { nextRestraint, shiftOf } from "./jitter.ts";
import { boundaryJobs, boundaryWork, leastBoundaryWork, pairAdaptation } from "./jobs.ts";
import { type BoundaryNotes, boundaryKernel } from "./kernel.ts";
import { withTracedModel } from "./traced-models.ts";

/** Smaller probes say too little of the variances to be worth the chain rule. */
const LEAST_INSTRUCTIVE = 48;
/** A jitter that changes the term by more than this share spoils its batch. The next one takes a shorter jitter. */
const GREATEST_SHIFT = 0.01;

/** Whether the term is 0 only because a comparison that went both ways has not been followed to a root yet. */
function isUnseen({ value }: JointEstimate, { locations }: Adaptation): boolean {
  const unseen = Object.values(locations).some(({ kind, counts }) => {
    const drawless = counts.examined > 0 && counts.examined === counts.drawlessAbove + counts.drawlessBelow;
    return kind !== "kink" && counts.above > 0 && counts.below > 0 && counts.rooted === 0 && !drawless;
  });
  return unseen && value.every((slope) => slope === 0);
}

function workOf(tallies: readonly Tally[]): number {
  return tallies.reduce((sum, { work }) => sum + work, 0);
}

function designBoundary(context: Context, probe: Probe, termName: string): Design {
  const { compiled, memory } = context;
  const { width, problem } = compiled;
  const earlier = adaptationOf(memory);
  const work = boundaryWork(context, probe);
  const paths = designMeans(context, { ...probe, work: probe.work - work }, PATHWISE);

  const conclude = (tallies: readonly Tally[]): Measurement => {
    const pathTallies = tallies.slice(0, paths.jobs.length);
    const own = tallies.slice(paths.jobs.length) as Tally<BoundaryNotes>[];
    const notes = own.map((tally) => tally.notes!);
    const pairs = notes.flatMap((note) => note.pairs ?? []);
    const pathwise = paths.conclude(pathTallies);
    const jitterEffect = notes.map((note) => note.jitterEffect).reduce((sum, effect) => addCounts(sum, effect));
    const term = boundaryTerm(own, width, problem.dimension, shiftOf(jitterEffect));
    const instructive = probe.work >= LEAST_INSTRUCTIVE && term.freedom > 0 && pathwise.estimate.freedom > 0;
    const pathTerm = { estimate: pathwise.estimate, work: workOf(pathTallies) };
    const adaptation: Adaptation = {
      ...earlier,
      restraint: instructive ? nextRestraint(earlier.restraint, jitterEffect) : earlier.restraint,
      objectiveWeights: earlier.objectiveWeights ?? notes[0]!.objectiveWeights,
      ...(instructive && learnEffort(compiled, probe.theta, earlier, pathTerm, { estimate: term, work: workOf(own) })),
      locations: learnLocations(earlier.locations, own, width * problem.dimension, !probe.rough),
      pairs: pairs.length > 0 ? learnPairs(pairAdaptation(context), pairs) : earlier.pairs,
    };
    const learned = { ...pathwise.learned, boundary: adaptation };
    const findings = boundaryFindings(learned);
    const unknown =
      shiftOf(jitterEffect) > GREATEST_SHIFT ||
      notes.some(({ cramped }) => cramped) ||
      isUnseen(term, adaptation) ||
      findings.some(({ trouble }) => trouble && trouble !== "staircase");
    const boundary = unknown ? { ...term, freedom: 0 } : term;
    return {
      ...pathwise,
      estimate: addIndependent([pathwise.estimate, boundary]),
      parts: { pathwise: pathwise.estimate, [termName]: boundary },
      // Along a chain, the first split that is picked otherwise changes all the picks after it.
      unpaired: problem.longRun,
      learned,
      warnings: troubleWarnings(findings),
    };
  };
  return { jobs: [...paths.jobs, ...boundaryJobs(context, probe, work)], conclude };
}

function obstacle(context: Context): string | undefined {
  const hidden = hiddenDraws(context);
  if (hidden) return hidden;
  try {
    withTracedModel(context.compiled, context.compiled.problem.start, () => {});
    return undefined;
  } catch (thrown) {
    if (thrown instanceof NotCompilable) return `its branches cannot be traced: ${thrown.message} (${thrown.place})`;
    throw thrown;
  }
}

function methodReporting(name: string, termName: string): Method {
  return {
    name,
    options: {},
    kernels: [boundaryKernel],
    obstacle,
    leastWork: (context) => pathwiseMethod.leastWork(context) + leastBoundaryWork(context),
    design: (context, probe) => designBoundary(context, probe, termName),
  };
}

/**
 * Smoothed perturbation analysis (Gong and Ho 1987; Fu and Hu 1997). To the derivative along each path it adds a term for
 * each comparison, rounding and discrete draw that moves with a parameter: the rate at which runs cross it, found by
 * conditional Monte Carlo, times the jump that two replays on either side show. The two terms are estimated from
 * separate runs, with shares of the work that follow their variances.
 */
export const boundaryMethod: Method = methodReporting("boundary", "boundary");

/**
 * Augmented perturbation analysis (Gaivoronski, Shi and Sreenivas 1992). A change in the order of events is a
 * comparison of clocks that flips, so the second term of its equation (12) is the boundary term.
 */
export const augmentedMethod: Method = methodReporting("augmented", "eventOrder");

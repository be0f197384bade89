import { MonroError, type Problem, suggestName } from "@monro/simulation";
import { type Probe, slopeIndex } from "@monro/statistics";
import type { Tally } from "../job.ts";
import type { Context, Design, Kernel, Method, MethodOptions } from "../method.ts";
import { hiddenDraws } from "../sampling/pathwise.ts";
import { meansOfShares, shareCalls } from "../sampling/shares.ts";
import { logWeight, movedSupport, nudgeAt, TapedModel } from "./taped-model.ts";
import { joinWeights, surelyHeavy, WeightCensus, type Weights } from "./weights.ts";

interface WeightedDetail {
  readonly sampledAt: readonly number[];
}

const PREFIX = "at.";

/** One call to draw, one to weigh the draws at theta, and one for each derivative. */
const workPerReplication = ({ dimension }: Problem): number => 2 + dimension;

/** Theta, with the values that the options give. */
function samplingPoint({ coordinates }: Problem, options: MethodOptions, theta: readonly number[]): number[] {
  const point = [...theta];
  const labels = coordinates.map(({ label }) => label);
  for (const [name, value] of Object.entries(options)) {
    if (!name.startsWith(PREFIX) || typeof value !== "number") continue;
    const label = name.slice(PREFIX.length);
    const coordinate = coordinates[labels.indexOf(label)];
    if (!coordinate)
      throw new MonroError("input", `${name}: there is no free parameter "${label}". ${suggestName(label, labels)}`);
    const { min, max } = coordinate;
    if (value < min || value > max)
      throw new MonroError("input", `${name} = ${value} is outside that parameter's bounds, ${min} to ${max}.`);
    point[labels.indexOf(label)] = value;
  }
  return point;
}

/**
 * Sums h·L and (∇h + h·S)·L over replications drawn at another theta, where L is the likelihood ratio: equations (2)
 * and (3) of L'Ecuyer (1990). It takes no baseline and judges the terms |h|·L, since for a rare event L alone is wild.
 */
const weightedKernel: Kernel<WeightedDetail, Weights[]> = {
  name: "weighted",
  run(compiled, job): Tally<Weights[]> {
    const { problem, width } = compiled;
    const { dimension, coordinates } = problem;
    const { theta, detail } = job;
    const [sampled, wanted] = [new TapedModel(compiled, job, detail.sampledAt), new TapedModel(compiled, job, theta)];
    const nudged = coordinates.slice(0, dimension).map((coordinate, at) => {
      const nudge = nudgeAt(coordinate, theta[at]!);
      return { nudge, model: new TapedModel(compiled, job, theta.with(at, theta[at]! + nudge)) };
    });
    const count = Math.floor(job.work / workPerReplication(problem));
    const sums = new Array<number>(width * (1 + dimension)).fill(0);
    const censuses = Array.from({ length: width }, () => new WeightCensus(count));
    for (let replication = 0; replication < count; replication++) {
      sampled.run();
      wanted.run(sampled.draws);
      const moved = movedSupport(sampled, wanted);
      if (moved) {
        const points = `${problem.describe(detail.sampledAt)} than at ${problem.describe(theta)}`;
        throw new MonroError(
          "input",
          `random.${moved.law.name} has other possible values at ${points}, so one cannot be sampled for the other. Leave that parameter out of the "at" options.`,
        );
      }
      const weight = Math.exp(logWeight(sampled, wanted));
      for (let output = 0; output < width; output++) {
        const term = wanted.outputs[output]! * weight;
        sums[output]! += term;
        censuses[output]!.add(Math.abs(term));
      }
      for (const [at, { nudge, model }] of nudged.entries()) {
        model.run(wanted.draws);
        // A draw that the nudge makes impossible is a moving support, of which the run warns.
        const change = logWeight(wanted, model);
        for (let output = 0; output < width; output++) {
          const result = wanted.outputs[output]!;
          const slope = model.outputs[output]! - result + result * (Number.isFinite(change) ? change : 0);
          sums[slopeIndex(width, dimension, output, at)]! += (weight * slope) / nudge;
        }
      }
    }
    const work = count * workPerReplication(problem);
    return {
      work,
      operations: work,
      blocks: [{ count, sums }],
      discontinuities: [],
      notes: censuses.map((census) => census.weights()),
    };
  },
};

function designWeighted(context: Context, probe: Probe): Design {
  const { problem } = context.compiled;
  const { theta, batch } = probe;
  const detail: WeightedDetail = { sampledAt: samplingPoint(problem, context.options, theta) };
  const each = workPerReplication(problem);
  return {
    jobs: shareCalls(context, probe, Math.floor(probe.work / each)).map(({ first, calls }) => {
      return { kernel: weightedKernel.name, theta, batch, first, work: calls * each, detail };
    }),
    conclude(tallies) {
      const measurement = meansOfShares(
        context,
        probe,
        tallies.map(({ blocks }) => blocks),
      );
      if (probe.rough) return measurement;
      const notes = tallies.map((tally) => tally.notes as Weights[]);
      if (!notes[0]!.some((_, output) => surelyHeavy(joinWeights(notes.map((all) => all[output]!)))))
        return measurement;
      const message =
        "The weighted results have so heavy a tail that their variance looks infinite, and the intervals may be too " +
        "narrow. Sample at values that make large results more common, but not much further.";
      return { ...measurement, warnings: [{ code: "unreliable-weights", message }] };
    },
  };
}

/** The likelihood ratio on replications that are drawn under other parameter values, and weighted back. */
export const importanceSamplingMethod: Method = {
  name: "importance-sampling",
  options: {
    [`${PREFIX}*`]: { meaning: "the value at which to sample a free parameter, such as at.service", accepts: "number" },
  },
  kernels: [weightedKernel],
  drawMode: () => ({ scored: "all" }),
  obstacle(context) {
    if (context.compiled.problem.longRun) return "the weight of a long run has no limit";
    const chosen = Object.keys(context.options).some((name) => name.startsWith(PREFIX));
    return (
      hiddenDraws(context) ?? (chosen ? undefined : `it needs a value to sample at, as the option ${PREFIX}<parameter>`)
    );
  },
  leastWork: ({ compiled }) => workPerReplication(compiled.problem),
  design: designWeighted,
};

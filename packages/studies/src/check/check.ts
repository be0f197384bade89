import { type Contender, openComparison, type Sampler } from "@monro/estimators";
import { type ByFreeParameter, MonroError, type Warning } from "@monro/simulation";
import { type Estimate, estimateOf } from "@monro/statistics";
import { bySlope, partsOf } from "../measure/by-name.ts";
import { MEASURING, type Measured, measureAtStart } from "../measure/measure-at-start.ts";
import { engineOf } from "../run/engine-of.ts";
import { type Defaults, limitsOf, plannedForSlopes, type RunLimits } from "../run/limits.ts";
import type { ParameterName, RunOptions, Stopped } from "../run/run-contract.ts";
import { labelsOf, type ModelSource, withRequest } from "../run/session.ts";
import type { CheckResult, EstimatorVerdict } from "./check-result.ts";
import { type Showing, verdictOn } from "./verdict.ts";

/** The budget is for all the estimators together. */
const CHECKING: Defaults = { ...MEASURING, budget: { replications: 1.2e6, chain: 8e6, outside: 2000 } };
/** These warnings are about one estimator, and its verdict has them. */
const IN_VERDICTS = new Set([
  "biased",
  "maybe-biased",
  "rootless",
  "drifting",
  "false-regeneration",
  "few-events",
  "no-effect",
]);

interface Run extends Showing {
  readonly measured: Measured;
  readonly seconds: number;
}

function unrun(reason: string): EstimatorVerdict {
  return { valid: false, reason, gradient: null, efficiency: null };
}

async function runOne(contender: Contender, limits: RunLimits): Promise<Run> {
  const { sampler } = contender;
  const started = performance.now();
  const measured = await measureAtStart(sampler, "gradients", limits);
  const seconds = (performance.now() - started) / 1000;
  const flat = <Item>(record: Readonly<Record<string, Item | Item[]>>): Item[] =>
    Object.values(record).flat() as Item[];
  const simulated = (index: number): Estimate => {
    const { value, stderr } = measured.estimateAt(index);
    return estimateOf(value, measured.sourcesAt?.(index).simulation ?? stderr);
  };
  const [, jumps] = Object.values(partsOf(sampler, measured.parts));
  const warnings = [...sampler.warnings, ...measured.warnings];
  return {
    contender,
    measured,
    seconds,
    slopes: flat(bySlope(sampler, simulated)),
    jumps: jumps && flat(jumps),
    warnings,
  };
}

function verdictOfRun(run: Run, runs: readonly Run[]): EstimatorVerdict {
  const variance = run.slopes.reduce((sum, { stderr }) => sum + stderr ** 2, 0);
  const efficiency = 1 / (variance * run.seconds);
  return {
    ...verdictOn(run, runs),
    gradient: bySlope(run.contender.sampler, run.measured.estimateAt),
    efficiency,
  };
}

/** Differences are the referee of all the others, and the noisiest where it matters, so they get as much as all those together. */
function shareOf(contender: Contender, all: readonly Contender[]): number {
  return contender.method.name === "finite-difference" ? Math.max(1, all.length - 1) : 1;
}

/** Runs each estimator that applies on its share of the work. One that fails gets a verdict in place of a run. */
async function runAll(
  chosen: Sampler,
  contenders: readonly Contender[],
  limits: RunLimits,
): Promise<{ verdicts: Map<Contender, EstimatorVerdict>; runs: Run[] }> {
  const verdicts = new Map<Contender, EstimatorVerdict>();
  const runs: Run[] = [];
  for (const contender of contenders) {
    const obstacle = contender.obstacle();
    if (obstacle) verdicts.set(contender, unrun(`It does not apply: ${obstacle}.`));
  }
  const waiting = contenders.filter((contender) => !verdicts.has(contender));
  for (const [turn, contender] of waiting.entries()) {
    const sharesLeft = waiting.slice(turn).reduce((sum, later) => sum + shareOf(later, waiting), 0);
    const work = Math.floor(((limits.budget - chosen.work) * shareOf(contender, waiting)) / sharesLeft);
    const least = 2 * (1 + chosen.problem.inputCovariance.length) * contender.sampler.leastWork("gradients");
    try {
      if (work < least)
        throw new MonroError(
          "input",
          `It was not run: its share of the budget is below the ${least} calls that it needs.`,
        );
      const run = await runOne(contender, { ...limits, budget: chosen.work + work });
      if (Number.isNaN(run.slopes[0]!.value))
        verdicts.set(contender, unrun("It was not run: the check was interrupted."));
      else runs.push(run);
    } catch (thrown) {
      if (!(thrown instanceof MonroError) || contender.method.name === chosen.estimator) throw thrown;
      verdicts.set(contender, unrun(thrown.message));
    }
  }
  for (const run of runs) verdicts.set(run.contender, verdictOfRun(run, runs));
  return { verdicts, runs };
}

function stoppedOf(runs: readonly Run[], signal: AbortSignal | undefined): Stopped {
  if (signal?.aborted) return "interrupted";
  return runs.every(({ measured }) => measured.stopped === "precision") ? "precision" : "budget";
}

/** Which estimators are right for this model, why not the others, and which is most precise for its cost? */
export function check<Subject extends ModelSource>(
  model: Subject,
  options: RunOptions<ParameterName<Subject>> = {},
): Promise<CheckResult<ByFreeParameter<Subject, Estimate>>> {
  const budget = plannedForSlopes(options, CHECKING);
  return withRequest(
    model,
    options,
    { budget, wants: "gradients", pointwise: true, options: [] },
    async (request, warningsOfCalls) => {
      const { chosen, contenders } = await openComparison(request);
      // Unless a precision is asked for, each estimator spends its share, so that all are tested alike.
      const limits = { ...limitsOf(options, chosen, "gradients", CHECKING), precision: options.precision };
      const { verdicts, runs } = await runAll(chosen, contenders, limits);
      const all: Warning[] = [...runs.flatMap((run) => run.warnings), ...chosen.warnings, ...warningsOfCalls()];
      const result: CheckResult = {
        estimators: Object.fromEntries(
          contenders.map((contender) => [contender.method.name, verdicts.get(contender)!]),
        ),
        stopped: stoppedOf(runs, options.signal),
        estimator: chosen.estimator,
        reason: chosen.reason,
        ...engineOf(chosen),
        ...(chosen.detour && { notFast: chosen.detour }),
        work: chosen.work,
        seed: request.seed,
        ...labelsOf(chosen.problem),
        warnings: all.filter(
          ({ code }, at) => !IN_VERDICTS.has(code) && all.findIndex((first) => first.code === code) === at,
        ),
      };
      return result as CheckResult<ByFreeParameter<Subject, Estimate>>;
    },
  );
}

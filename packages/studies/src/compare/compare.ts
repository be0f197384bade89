import { Interrupted, openSampler, type Sampler, type SamplerRequest, workOfCalls } from "@monro/estimators";
import { loadModel } from "@monro/runner";
import { type ByConstraint, type ByOutput, openProblem, type Warning } from "@monro/simulation";
import { type Estimate, sum } from "@monro/statistics";
import { INPUTS_HELD } from "../measure/input-error.ts";
import { MEASURING } from "../measure/measure-at-start.ts";
import { withEarlierResult } from "../run/earlier-result.ts";
import { limitsOf, plannedBudget } from "../run/limits.ts";
import type { ParameterName } from "../run/run-contract.ts";
import { checkRunOptions } from "../run/run-options.ts";
import { labelsOf, type ModelSource, withRequest } from "../run/session.ts";
import type { CompareOptions, CompareResult } from "./compare-contract.ts";
import { findingsOf } from "./compare-report.ts";
import { type Design, designsOf } from "./designs.ts";
import { Entrant } from "./entrant.ts";
import { groupsOf, thetaOf } from "./groups.ts";
import { firstCalls, Race, type RaceLimits } from "./race.ts";

const OWN_OPTIONS = ["design", "designs", "sheet", "delimiter", "decimal", "dateOrder", "encoding", "where"];
/** However many the designs are, the default budget pays for so many of their shortest first rounds. */
const LEAST_ROUNDS = 10;
/** The most of the budget that may go into looking for rare branches at every design. */
const RARE_SHARE = 1 / 10;

/** Compiles the model once for each group of designs. Their work adds up in `samplers`. */
async function enter(request: SamplerRequest, designs: readonly Design[], samplers: Sampler[]): Promise<Entrant[]> {
  const { model, onWork } = request;
  const groups = groupsOf(openProblem(model, request), designs);
  const entrants = new Map<Design, Entrant>();
  for (const group of groups) {
    const others = Object.entries({ ...request.set, ...request.fix }).filter(
      ([name]) => !Object.hasOwn(group.set, name),
    );
    const budget = Math.ceil((request.budget * group.designs.length) / designs.length);
    const position = samplers.length;
    const sampler = await openSampler({
      ...request,
      set: { ...Object.fromEntries(others), ...group.set },
      fix: undefined,
      budget,
      onWork: onWork && ((own) => onWork(own + sum(samplers.map(({ work }, at) => (at === position ? 0 : work))))),
    });
    samplers.push(sampler);
    const own = group.designs.map((design) => new Entrant(design, sampler, thetaOf(sampler.problem, design)));
    await sampler.seekRareBranches(
      own.slice(1).map(({ theta }) => theta),
      RARE_SHARE * budget,
    );
    for (const entrant of own) entrants.set(entrant.design, entrant);
  }
  return designs.map((design) => entrants.get(design)!);
}

function raceLimits(options: CompareOptions, entrants: readonly Entrant[], spent: number): RaceLimits {
  const { budget, precision } = options;
  const usual = limitsOf(options, entrants[0]!.sampler, "values", MEASURING);
  const least = sum(entrants.map((one) => workOfCalls(one, firstCalls(one, 0).least)));
  return {
    budget: budget ?? Math.max(usual.budget, spent + LEAST_ROUNDS * least),
    precision,
    spendsBudget: budget !== undefined && precision === undefined,
    leastSamples: usual.leastSamples,
  };
}

const REASON = "All designs got the same random numbers, and each was dropped once it was clearly worse or infeasible.";

/**
 * Which of these designs is best, and by how much? Runs them with common random numbers, drops the clear losers early,
 * and gives each one's difference from the first.
 */
export async function compare<Subject extends ModelSource>(
  model: Subject,
  given: CompareOptions<ParameterName<Subject>>,
): Promise<CompareResult<ByOutput<Subject, Estimate>, ByConstraint<Subject, Estimate>>> {
  checkRunOptions(given ?? {}, OWN_OPTIONS);
  const options: CompareOptions = await withEarlierResult(given ?? {});
  const { designs, warnings: ofTable } = await designsOf(
    model instanceof URL ? await loadModel(model) : model,
    options,
  );
  const plan = { budget: plannedBudget(options, MEASURING), wants: "values", options: OWN_OPTIONS } as const;
  const result = await withRequest(model, options, plan, async (request, warningsOfCalls): Promise<CompareResult> => {
    const samplers: Sampler[] = [];
    const spent = (): number => sum(samplers.map(({ work }) => work));
    const entrants = await enter(request, designs, samplers).catch((thrown) => {
      if (thrown instanceof Interrupted) return [];
      throw thrown;
    });
    const race = entrants.length > 0 ? new Race(entrants, raceLimits(options, entrants, spent()), spent) : undefined;
    const stopped = (await race?.run()) ?? "interrupted";
    const { warnings, ...found } = findingsOf(entrants, race?.contenders ?? []);
    const problem = openProblem(request.model, request);
    const ofSamplers = new Map(
      samplers.flatMap(({ warnings }) => warnings.map((one): [string, Warning] => [one.code, one])),
    );
    return {
      ...found,
      first: designs[0]!.name,
      goal: problem.goal,
      stopped,
      ...labelsOf(problem),
      estimator: samplers[0]!.estimator,
      engine: samplers.every(({ engine }) => engine === "compiled") ? "compiled" : "replay",
      seed: request.seed,
      reason: REASON,
      work: spent(),
      warnings: [
        ...ofTable,
        ...ofSamplers.values(),
        ...warningsOfCalls(),
        ...warnings,
        ...(problem.inputCovariance.length > 0 ? [INPUTS_HELD] : []),
      ],
    };
  });
  return result as CompareResult<ByOutput<Subject, Estimate>, ByConstraint<Subject, Estimate>>;
}

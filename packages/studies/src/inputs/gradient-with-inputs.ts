import { Interrupted, openSampler, type SamplerRequest } from "@monro/estimators";
import { loadModel } from "@monro/runner";
import { MonroError, openProblem, type Problem, type Warning } from "@monro/simulation";
import { type Estimate, range } from "@monro/statistics";
import type { GradientOptions, GradientResult } from "../gradient-contract.ts";
import { withInputError } from "../measure/input-error.ts";
import { MEASURING, measureAtStart } from "../measure/measure-at-start.ts";
import { withEarlierResult } from "../run/earlier-result.ts";
import { limitsOf, plannedBudget } from "../run/limits.ts";
import { checkRunOptions } from "../run/run-options.ts";
import { labelsOf, type ModelSource, withRequest } from "../run/session.ts";
import {
  declarationOf,
  type FixedNumber,
  type Freed,
  fixedNumbersOf,
  freedAfterLook,
  isWhole,
} from "./fixed-numbers.ts";
import { countEffects, type InputEffect, rankedEffects, slopeEffect } from "./input-effects.ts";

const OWN_OPTIONS = ["hessian", "inputs"];
/** The share of the work for the counts, which each need runs of their own. */
const COUNT_SHARE = 1 / 3;

const GRADIENTS_HELD: Warning = {
  code: "inputs-held",
  message: "The objective's interval includes the inputs' standard errors, but those of the slopes leave them out.",
};

/** The request with these declarations in place of what `set` and `fix` say of the same parameters. */
function redeclared(request: SamplerRequest, declarations: readonly (readonly [string, object])[]): SamplerRequest {
  const own = Object.fromEntries(declarations);
  const without = (record = {}) =>
    Object.fromEntries(Object.entries(record).filter(([name]) => !Object.hasOwn(own, name)));
  // A free parameter that `fix` holds has its own bounds and kind, which must not carry over.
  const blank = { min: undefined, max: undefined, integer: undefined, sum: undefined };
  const set = declarations.map(([name, declared]) => [name, { ...blank, ...declared }]);
  return { ...request, set: { ...without(request.set), ...Object.fromEntries(set) }, fix: without(request.fix) };
}

/** Finds out how each number may be moved, and what that took. */
async function lookAt(
  request: SamplerRequest,
  numbers: readonly FixedNumber[],
): Promise<{ freed: Freed[]; work: number }> {
  const plain = (number: FixedNumber): Freed => ({ ...number, isCount: false, isAtTop: false });
  const whole = numbers.filter(isWhole);
  if (whole.length === 0) return { freed: numbers.map(plain), work: 0 };
  const free = redeclared(
    request,
    whole.map(({ name, value }) => [name, { start: value }]),
  );
  // The model's own functions decide what a fraction does, and so few calls are not worth compiling.
  const sampler = await openSampler({
    ...free,
    wants: "values",
    engine: "replay",
    estimator: undefined,
    estimatorOptions: undefined,
  });
  const freed: Freed[] = [];
  for (const number of numbers)
    freed.push(isWhole(number) ? await freedAfterLook(sampler, number, request.budget / whole.length) : plain(number));
  return { freed, work: sampler.work };
}

/** The objective with the error that the model's uncertain inputs add, from their slopes. */
function withErrorOfInputs(
  problem: Problem,
  objective: Estimate,
  inputs: Readonly<Record<string, InputEffect>>,
): Pick<GradientResult, "objective" | "errorSources"> {
  const uncertain = problem.coordinates.filter(({ kind }) => kind === "input");
  if (uncertain.length === 0) return { objective };
  const slopes = uncertain.map(({ label }) => inputs[label]!.gradient.value);
  const { estimate, sources } = withInputError(objective, slopes, problem);
  return { objective: estimate, errorSources: { gradient: {}, objective: sources } };
}

async function measure(
  given: SamplerRequest,
  options: GradientOptions,
  warningsOfCalls: () => Warning[],
): Promise<GradientResult> {
  const problem = openProblem(given.model, given);
  const { numbers, warnings: skipped } = fixedNumbersOf(problem);
  const look = await lookAt(given, numbers);
  const { onWork } = given;
  const sampler = await openSampler({
    ...redeclared(
      given,
      look.freed.map((one) => [one.name, declarationOf(one)]),
    ),
    budget: given.budget - look.work,
    onWork: onWork && ((work) => onWork(look.work + work)),
  });
  const { coordinates, dimension } = sampler.problem;
  const names = new Set(numbers.map(({ name }) => name));
  const positions = range(0, coordinates.length).filter((at) => names.has(coordinates[at]!.parameter));
  const counts = positions.filter((at) => at >= dimension);

  const wants = dimension > 0 ? "gradients" : "values";
  const limits = limitsOf(options, sampler, wants, MEASURING);
  const budget = limits.budget - look.work;
  const share = counts.length > 0 ? COUNT_SHARE : 0;
  const measured = await measureAtStart(sampler, wants, { ...limits, budget: Math.floor((1 - share) * budget) });
  const forCounts = Math.min(
    budget - sampler.work,
    measured.stopped === "budget" ? Infinity : (counts.length + 1) * sampler.work,
  );
  let { stopped } = measured;
  const ofCounts = await countEffects(sampler, counts, forCounts).catch((thrown) => {
    if (!(thrown instanceof Interrupted)) throw thrown;
    stopped = "interrupted";
    return countEffects(sampler, counts, 0);
  });
  const inputs = rankedEffects(
    positions.map((at) => [
      coordinates[at]!.label,
      at < dimension ? slopeEffect(sampler, measured.joint, at) : ofCounts[counts.indexOf(at)]!,
    ]),
  );
  const slopes = sampler.problem.byParameter(range(sampler.slopesFrom, dimension).map(measured.estimateAt));
  const held = problem.inputCovariance.length > 0 ? [GRADIENTS_HELD] : [];
  return {
    gradient: Object.fromEntries(Object.entries(slopes).filter(([name]) => !names.has(name))),
    ...withErrorOfInputs(problem, measured.estimateAt(0), inputs),
    ...{ inputs, goal: problem.goal, stopped, work: look.work + sampler.work, seed: given.seed },
    ...{ estimator: sampler.estimator, reason: sampler.reason, engine: sampler.engine },
    warnings: [...sampler.warnings, ...warningsOfCalls(), ...measured.warnings, ...skipped, ...held],
    ...labelsOf(problem),
  };
}

/** As `gradient`, with every fixed number made free for the run, so that one estimator gives all the slopes at once. */
export async function gradientWithInputs(model: ModelSource, given: GradientOptions): Promise<GradientResult> {
  checkRunOptions(given, OWN_OPTIONS);
  if (given.hessian)
    throw new MonroError("input", "The options hessian and inputs each need a run of their own. Leave one out.");
  const options = await withEarlierResult(given);
  const problem = openProblem(model instanceof URL ? await loadModel(model) : model, options);
  if (fixedNumbersOf(problem).numbers.length === 0) {
    const remedy = "Declare the numbers that it uses in its parameters, such as `arrivalRate: 1`.";
    throw new MonroError("input", `The model has no fixed number among its parameters. ${remedy}`);
  }
  const plan = {
    budget: plannedBudget(options, MEASURING),
    wants: "gradients",
    pointwise: true,
    options: OWN_OPTIONS,
  } as const;
  return withRequest(model, options, plan, (request, warningsOfCalls) =>
    measure(request, options, warningsOfCalls).catch((thrown) => {
      if (!(thrown instanceof Interrupted)) throw thrown;
      throw new MonroError("run", "The run was interrupted before any slope was measured.");
    }),
  );
}

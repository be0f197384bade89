import { isPromise, ModelCopy, readFirstOutputs } from "@monro/engines";
import { loadModel } from "@monro/runner";
import {
  checkLabelNames,
  leavesOf,
  openProblem,
  type Problem,
  placingMisuse,
  type Shape,
  type Warning,
  watch,
} from "@monro/simulation";
import { ConstraintProbe } from "../measure/constraint-probe.ts";
import { withEarlierResult } from "../run/earlier-result.ts";
import type { ParameterName } from "../run/run-contract.ts";
import { checkRunOptions } from "../run/run-options.ts";
import { labelsOf, type ModelSource } from "../run/session.ts";
import { ProcessRecorder } from "./process-recorder.ts";
import { SeriesBook } from "./series-book.ts";
import { visitState } from "./state-numbers.ts";
import type { TraceOptions, TraceResult } from "./trace-contract.ts";

/** Enough to see a chain leave its start, and few enough to plot each one. */
const STEPS = 1000;

const NOTHING_TRACED: Warning = {
  code: "nothing-traced",
  message:
    "This model has nothing to show over time. A trace follows the resources, stores, levels and `sim.record` of a Simulation, or the steps of a long-run model.",
};

/** The numbers of one call's result, by name. A pooled result gives its mean, unless it is empty. */
function numbersOf(result: unknown, copy: ModelCopy): [string, number][] {
  try {
    const { shape, values } = readFirstOutputs(result, copy.doer);
    return leavesOf(shape!)
      .filter(({ at, pooled }) => !pooled || values[at + 1]! > 0)
      .map(({ name, at, pooled }) => [name || "result", pooled ? values[at]! / values[at + 1]! : values[at]!]);
  } catch (thrown) {
    throw copy.failure(thrown);
  }
}

/** A trace has no means to call `constraints` with. If made-up ones fail, the labels are left to the other commands. */
function checkLabels(problem: Problem, shape: Shape): void {
  let constraints: string[];
  try {
    constraints = new ConstraintProbe(problem, problem.parametersAt(problem.start), shape, () => 1).names();
  } catch {
    return;
  }
  checkLabelNames(problem, [...leavesOf(shape).map(({ name }) => name), ...constraints]);
}

/** Gives the result of the last step. */
function traceSteps(copy: ModelCopy, steps: number, book: SeriesBook): unknown {
  const seriesOf = book.byName("step");
  let result: unknown;
  for (let step = 1; step <= steps; step++) {
    result = copy.call();
    for (const [name, value] of numbersOf(result, copy)) seriesOf(name).add(step, value);
    visitState(copy.state, "state", (name, value) => seriesOf(name).add(step, value));
  }
  return result;
}

/** What happens in one run? Calls the model as written, with free parameters at their start, and writes down its course. */
export async function trace<Subject extends ModelSource>(
  model: Subject,
  options: TraceOptions<ParameterName<Subject>> = {},
): Promise<TraceResult> {
  checkRunOptions(options, []);
  const { seed = 1, set, fix, generator, budget = STEPS } = await withEarlierResult(options);
  const problem: Problem = openProblem(model instanceof URL ? await loadModel(model) : model, { set, fix });
  const open = () =>
    new ModelCopy({ problem, outputs: null }, { theta: problem.start, key: { seed, batch: 0, generator }, first: 0 });
  const run = (copy: ModelCopy, book: SeriesBook) => (problem.longRun ? traceSteps(copy, budget, book) : copy.call());

  const [copy, book] = [open(), new SeriesBook()];
  const recorder = new ProcessRecorder(book);
  let result: unknown;
  try {
    result = watch(recorder, () => run(copy, book));
  } catch (thrown) {
    throw placingMisuse(thrown, () => run(open(), new SeriesBook()));
  }
  if (isPromise(result)) result = await copy.settle(result);
  recorder.finish();

  const { series, summary, warnings } = book.close();
  const deadlock = problem.longRun ? recorder.afterStep() : recorder.afterReplication();
  const results = problem.longRun ? {} : Object.fromEntries(numbersOf(result, copy));
  if (problem.labels) checkLabels(problem, readFirstOutputs(result, copy.doer).shape!);
  return {
    series,
    summary,
    results,
    duration: recorder.duration,
    work: problem.longRun ? budget : 1,
    seed,
    ...labelsOf(problem),
    warnings: [
      ...(deadlock ? [deadlock] : []),
      ...warnings,
      ...(Object.keys(series).length > 0 ? [] : [NOTHING_TRACED]),
    ],
  };
}

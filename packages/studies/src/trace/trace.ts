import { isPromise, ModelCopy, readFirstOutputs } from "@monro/engines";
import { loadModel } from "@monro/runner";
import { leavesOf, openProblem, type Problem, placingMisuse, type Warning, watch } from "@monro/simulation";
import { withEarlierResult } from "../run/earlier-result.ts";
import type { ParameterName } from "../run/run-contract.ts";
import { checkRunOptions } from "../run/run-options.ts";
import type { ModelSource } from "../run/session.ts";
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

function traceSteps(copy: ModelCopy, steps: number, book: SeriesBook): void {
  const seriesOf = book.byName("step");
  for (let step = 1; step <= steps; step++) {
    for (const [name, value] of numbersOf(copy.call(), copy)) seriesOf(name).add(step, value);
    visitState(copy.state, "state", (name, value) => seriesOf(name).add(step, value));
  }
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
  return {
    series,
    summary,
    results: problem.longRun ? {} : Object.fromEntries(numbersOf(result, copy)),
    duration: recorder.duration,
    work: problem.longRun ? budget : 1,
    seed,
    warnings: [
      ...(deadlock ? [deadlock] : []),
      ...warnings,
      ...(Object.keys(series).length > 0 ? [] : [NOTHING_TRACED]),
    ],
  };
}

import {
  type Engine,
  emptyRows,
  type Observer,
  type Run,
  type RunPlan,
  replayEngine,
  resultShape,
} from "@monro/engines";
import { leavesOf } from "@monro/simulation";
import { type Sketch, SketchWriter } from "@monro/statistics";
import type { CompiledModel } from "../method.ts";

/** `[block][result]` */
export type Sketches = readonly (readonly Sketch[])[];

/** The numbers of single calls that are held in memory at once. */
const CHUNK = 8192;

/** Keeps a sketch of the observations of some outputs, block by block. */
export class Sketcher implements Observer {
  readonly outputs: readonly number[];
  readonly sketches: Sketch[][] = [];
  readonly #writers: readonly SketchWriter[];
  /** False during a warm-up. */
  #isOn = false;

  constructor(outputs: readonly number[], dimension: number) {
    this.outputs = outputs;
    this.#writers = outputs.map(() => new SketchWriter(dimension));
  }

  add(index: number, value: number, weight: number, slopes: Float64Array, from: number): void {
    if (this.#isOn) this.#writers[index]!.add(value, weight, slopes, from);
  }

  beginBlock(): void {
    this.#isOn = true;
  }

  endBlock(): void {
    this.sketches.push(this.#writers.map((writer) => writer.take()));
  }
}

/** Observes an engine that knows nothing of observers, by asking it for one call in each row. It gives one row itself. */
function callByCall(engine: Engine, { width, problem }: CompiledModel, plan: RunPlan, observer: Observer): Run {
  const run = engine.open(plan);
  const dimension = plan.drawMode ? problem.dimension : 0;
  const chunk = Math.ceil(CHUNK / (width * (1 + dimension)));
  return {
    moveTo: (theta) => run.moveTo(theta),
    discontinuities: () => run.discontinuities(),
    next(_one, calls) {
      const sums = emptyRows(1, width, dimension);
      for (let done = 0; done < calls; done += chunk) {
        const rows = Math.min(chunk, calls - done);
        const { outputs, slopes } = run.next(rows, 1);
        addRows(sums.outputs, outputs, rows);
        addRows(sums.slopes, slopes, rows);
        for (const [index, output] of observer.outputs.entries())
          for (let at = output; at < rows * width; at += width)
            observer.add(index, outputs[at]!, 1, slopes, at * dimension);
      }
      return sums;
    },
  };
}

function addRows(into: Float64Array, rows: Float64Array, count: number): void {
  for (let column = 0; column < into.length; column++) {
    let total = 0;
    for (let row = 0; row < count; row++) total += rows[row * into.length + column]!;
    into[column]! += total;
  }
}

/** The share of a job's calls that compiled code repeats, to see the branches that replay cannot. */
const SCOUTED = 1 / 8;

/**
 * A run that tells an observer of each observation, to be asked for one row at a time. Compiled code sums a pooled
 * result as it goes, so its observations come from the model's own functions.
 */
export function observedRun(compiled: CompiledModel, plan: RunPlan, observer: Observer, calls: number): Run {
  const { engine } = compiled;
  const hasPooled = leavesOf(resultShape(compiled)).some(({ at, pooled }) => pooled && observer.outputs.includes(at));
  if (!hasPooled) return engine.observe?.(plan, observer) ?? callByCall(engine, compiled, plan, observer);
  const run = replayEngine(compiled).observe!(plan, observer);
  if (!plan.drawMode || engine.kind === "replay") return run;
  const scout = engine.open(plan);
  scout.next(1, Math.ceil(SCOUTED * calls));
  const met = scout.discontinuities();
  return {
    next: (rows, each) => run.next(rows, each),
    moveTo: (theta) => run.moveTo(theta),
    discontinuities: () => met,
  };
}

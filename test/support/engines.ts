import { expect } from "vitest";
import { replayEngine } from "../../packages/engines/src/index.ts";
import { openProblem, RandomSource } from "../../packages/simulation/src/index.ts";

const key = { seed: 5, batch: 0 };

export function subjectOf(model) {
  const problem = openProblem(model);
  const p = problem.parametersAt(problem.start);
  const random = new RandomSource(key);
  const result = problem.longRun ? model.step(model.initial(p, random), p, random) : model.simulate(p, random);
  return { problem, outputs: typeof result === "number" ? null : Object.keys(result) };
}

export function planOf({ problem }, drawMode = { scored: "none" }) {
  return { theta: problem.start, key, first: 3, drawMode, countRegenerations: true };
}

/** The values are the same to the last bit, and the derivatives as close as replay's nudge allows. */
export function expectSameRows(rows, replayed, tolerance = 1e-4) {
  expect(rows.outputs.slice(0, replayed.outputs.length)).toEqual(replayed.outputs);
  expect(rows.regenerations.slice(0, replayed.regenerations.length)).toEqual(replayed.regenerations);
  for (const part of ["slopes", "scores"]) {
    const errors = replayed[part].map((value, i) => Math.abs(value - rows[part][i]) / (1 + Math.abs(value)));
    expect(Math.max(0, ...errors), part).toBeLessThan(tolerance);
  }
}

/** Runs a model on a compiler and by replay, and expects the same. Gives the compiled run and its rows. */
export function compareWithReplay(compile, model, { drawMode, rows = 4, calls = 10, tolerance } = {}) {
  const subject = subjectOf(model);
  const plan = planOf(subject, drawMode);
  const run = compile(subject).open(plan);
  const compiled = run.next(rows, calls);
  expectSameRows(compiled, replayEngine(subject).open(plan).next(rows, calls), tolerance);
  return { run, rows: compiled };
}

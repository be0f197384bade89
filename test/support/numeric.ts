import { expect } from "vitest";
import { replayEngine } from "../../packages/engines/src/index.ts";
import { javascript } from "../../packages/engines/src/numeric/backend/javascript.ts";
import { webAssembly } from "../../packages/engines/src/numeric/backend/webassembly.ts";
import { compileNumeric } from "../../packages/engines/src/numeric/compile-numeric.ts";
import { expectSameRows, planOf, subjectOf } from "./engines.ts";

const x = { start: 0.7, min: 0.1, max: 2 };

/** A model of replications with the free parameters `x` and `y`. */
export function replications(simulate, parameters = {}) {
  return { parameters: { x, y: { ...x, start: 1.3 }, ...parameters }, simulate, objective: () => 0 };
}

/** A long-run model with the same parameters. */
export function chain(initial, step, parameters = {}) {
  return { ...replications(undefined, parameters), initial, step };
}

/** Expects forward mode and the tape to agree with replay, and both backends to give the same bits. Gives the discontinuities. */
export function expectAsReplay(model, { drawMode, calls = 30, tolerance } = {}) {
  const subject = subjectOf(model);
  const plan = planOf(subject, drawMode);
  const replayed = replayEngine(subject).open(plan).next(3, calls);
  const discontinuities = ["forward", "tape"].map((mode) => {
    const [run, twin] = [webAssembly, javascript].map((backend) =>
      compileNumeric(subject, { mode, backend }).open(plan),
    );
    const rows = run.next(3, calls);
    expectSameRows(rows, replayed, tolerance);
    expect(twin.next(3, calls)).toEqual(rows);
    return run.discontinuities();
  });
  expect(discontinuities[1]).toEqual(discontinuities[0]);
  return discontinuities[0];
}

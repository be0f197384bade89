import { describe, expect, test } from "vitest";
import { planOf, subjectOf } from "../../../test/support/engines.ts";
import { compileGeneral } from "./general/compile-general.ts";
import { compileNumeric } from "./numeric/compile-numeric.ts";
import { replayEngine } from "./replay/replay-engine.ts";

/** It has a scored choice, a slope that the state carries, and a parameter that only `initial` reads. */
const model = {
  parameters: { w: { start: [0.3, -0.2, 0.7] }, gain: { start: 1.5 } },
  initial: (p) => ({ level: p.w[0], gain: p.gain ** 2, jobs: [], busy: false }),
  step(s, p, random) {
    s.busy = random.bernoulli(1 / (1 + Math.exp(-p.w[1] - 0.1 * s.level)));
    s.level = 0.5 * s.level + (s.busy ? s.gain : p.w[2]) * random.exponential(1);
    if (s.busy) s.jobs.push(1);
    else s.jobs.pop();
    return s.level ** 2;
  },
};
const subject = subjectOf(model);
const plan = { ...planOf(subject, { scored: "discrete" }), watched: [["level"], ["jobs", "length"], ["busy"]] };
const credits = Float64Array.from({ length: 30 }, (_, call) => Math.sin(call));

describe.each([compileNumeric, compileGeneral])("%o", (compile) => {
  test("a sweep is the sum of replay's slopes, and of its scores times their credits", () => {
    const rows = replayEngine(subject).open(plan).next(30, 1);
    const recorder = compile(subject).record(plan);
    const { calls, outputs, states } = recorder.next(30);
    expect([calls, outputs, states]).toEqual([30, rows.outputs, rows.states]);
    expect(compile(subject).open(plan).next(10, 3).states.slice(-3)).toEqual(states.slice(-3));
    for (let repeat = 0; repeat < 2; repeat++) {
      const gradient = new Float64Array(4);
      recorder.sweep(0, credits, gradient);
      for (const [at, slope] of gradient.entries()) {
        const terms = credits.map((credit, call) => rows.slopes[4 * call + at] + credit * rows.scores[4 * call + at]);
        expect(slope).toBeCloseTo(
          terms.reduce((a, b) => a + b),
          2,
        );
      }
    }
  });

  test("a sweep with no output gives the scores alone, also through calls that have no credit", () => {
    const { scores } = replayEngine(subject).open(plan).next(30, 1);
    const recorder = compile(subject).record(plan);
    recorder.next(30);
    const [sparse, gradient] = [credits.map((_, call) => +(call === 7 || call === 20)), new Float64Array(4)];
    recorder.sweep(undefined, sparse, gradient);
    expect([...gradient]).toEqual([0, 1, 2, 3].map((at) => expect.closeTo(scores[28 + at] + scores[80 + at], 4)));
  });

  test("a later recording forgets what steps wrote, but not what only `initial` did", () => {
    const recorder = compile(subject).record(plan);
    recorder.next(2);
    recorder.next(20);
    const gradient = new Float64Array(4);
    recorder.sweep(0, undefined, gradient);
    expect(gradient[0]).toBe(0);
    expect(gradient[3]).toBeGreaterThan(10);
  });
});

import { gradient } from "monro";
import { expect, test } from "vitest";
import { compileGeneral } from "../../packages/engines/src/general/compile-general.ts";
import { compileNumeric } from "../../packages/engines/src/numeric/compile-numeric.ts";
import { compareWithReplay, planOf, subjectOf } from "../support/engines.ts";
import { replications } from "../support/numeric.ts";

function discontinuitiesOf(simulate, scored = "none") {
  const subject = subjectOf(replications(simulate));
  const run = compileNumeric(subject).open(planOf(subject, { scored }));
  run.next(1, 200);
  return run.discontinuities();
}

/** A model of a number `w` that moves with theta and takes both signs. */
const of = (f) => (p, random) => f(random.normal(p.x, 2), p, random);

function largest(a, b) {
  if (a > b) return a;
  return b;
}

const kinks = {
  "max, min and abs": (w, p) => Math.max(w, p.y) + Math.min(w, 0) + Math.abs(w),
  // biome-ignore lint/complexity/useMathMinMax: this form is what is tested
  "a conditional maximum": (w, p) => (w > p.y ? w : p.y),
  "a helper with an early return": (w, p) => largest(w, p.y),
  "a clamp by assignment": (w) => {
    let wait = w;
    if (wait < 0) wait = 0;
    return wait;
  },
  "costs that meet at the threshold": (w, p) => (w > p.y ? 3 * p.x * (w - p.y) : (p.y - w) / 2),
  "a clamp within an array": (w, p, random) => {
    const [free, i] = [[0, 1, 2, p.y], random.categorical([1, 1, 1, 1])];
    if (free[i] < w) free[i] = w;
    return free[0] + free[3];
  },
  "a comparison that is never reached": (w, p, random) => (random.uniform() > 2 && w > p.y ? 1 : w),
  "a comparison of what does not move on this path": (w, _p, random) =>
    (random.uniform() > 2 ? w : random.uniform()) > 0.5 ? 1 : w,
};

test.each(Object.entries(kinks))("no discontinuity: %s", (_name, f) => {
  expect(discontinuitiesOf(of(f))).toEqual([]);
});

const jumps = {
  "a step": [(w) => (w > 0 ? w + 1 : 0), "comparison", "w > 0"],
  "a maximum whose test is counted too": [
    (w) => {
      const busy = w > 0;
      return (busy ? w : 0) + busy;
    },
    "comparison",
    "w > 0",
  ],
  "a clamp with a second effect": [
    (w) => {
      let [wait, idle] = [w, 0];
      if (wait < 0) [wait, idle] = [0, 1];
      return wait + idle;
    },
    "comparison",
    "wait < 0",
  ],
  "a clamp of another item than the one tested": [
    (w, p, random) => {
      const [free, i] = [[0, 1, 2, p.y], random.categorical([1, 1, 1])];
      if (free[i] < w) free[i + 1] = w;
      return free[1];
    },
    "comparison",
    "free[i] < w",
  ],
  "a step within a short branch": [(w, _p, random) => (random.bernoulli(0.5) && w > 0 ? 1 : 0), "comparison", "w > 0"],
  "a sign without a branch": [(w) => w / Math.abs(w), "comparison", "w / Math.abs(w)"],
  "a pole": [(w) => Math.atan(1 / w), "comparison", "1 / w"],
  "the edge of a domain": [(w) => +Number.isNaN(Math.sqrt(w)), "comparison", "Number.isNaN(Math.sqrt(w))"],
  "a rounding": [(w) => Math.round(w), "rounding", "Math.round(w)"],
  "a remainder": [(w) => w % 1, "rounding", "w % 1"],
  "a bitwise operator": [(w) => w | 0, "rounding", "w | 0"],
  "a discrete draw": [(_w, p, random) => random.poisson(p.y), "discrete-draw", "random.poisson"],
};

test.each(Object.entries(jumps))("discontinuity: %s", (_name, [f, kind, text]) => {
  expect(discontinuitiesOf(of(f))).toEqual([
    { kind, text, place: expect.stringMatching(/numeric-discontinuities.test.ts:\d+$/) },
  ]);
});

test("a scored draw moves no comparison, and is a discontinuity only where its support moves", () => {
  expect(discontinuitiesOf((p, random) => (random.exponential(p.x) > 1 ? random.poisson(p.y) : 0), "all")).toEqual([]);
  expect(discontinuitiesOf((p, random) => random.uniform(0, p.x), "all")).toMatchObject([{ kind: "moving-support" }]);
  expect(discontinuitiesOf((p, random) => random.categorical([1, p.x - 0.7]), "all")).toMatchObject([
    { kind: "moving-support" },
  ]);
  expect(discontinuitiesOf((p, random) => random.categorical([1, random.bernoulli(0.5) ? p.x : 0]), "all")).toEqual([]);
});

test.each(Object.entries(kinks))("the general compiler finds no discontinuity either: %s", (_name, f) => {
  expect(compareWithReplay(compileGeneral, replications(of(f))).run.discontinuities()).toEqual([]);
});

test.each([
  ["nothing", () => {}],
  ["an unused Set", () => new Set()],
  ["what only the general compiler takes", () => new WeakMap()],
])("a kink keeps the pathwise estimator beside %s", async (_name, extra) => {
  const simulate = (p, random) => {
    extra();
    const demand = random.exponential(2);
    const short = demand - p.x;
    return short > 0 ? 3 * (demand - p.x) : p.x - demand;
  };
  const model = { parameters: { x: { start: 1, min: 0 } }, simulate };
  expect(await gradient(model, { budget: 1e4 })).toMatchObject({ estimator: "pathwise", engine: "compiled" });
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { CYCLE_TERMS, CycleCrediting, OWN_CYCLE } from "./cycle-crediting.ts";
import { derivativeChains, derivativeSums, Ledger } from "./ledger.ts";
import { ROWS_PER_WINDOW, WindowCrediting } from "./window-crediting.ts";

const small = fc.integer({ min: -9, max: 9 });
const paths = fc.array(fc.record({ output: small, score: small, regenerates: fc.boolean() }), {
  minLength: 1,
  maxLength: 70,
  size: "max",
});
const RUNS = { seed: 1, numRuns: 60 };

const shapeOf = (terms) => ({ width: 1, dimension: 1, terms });

/** Reads a path of one output and one parameter, with no slopes, and gives the ledger's block. */
function blockOf(crediting, path) {
  const column = (field) => Float64Array.from(path, (step) => Number(step[field]));
  const slopes = new Float64Array(path.length);
  crediting.read(
    { outputs: column("output"), slopes, scores: column("score"), regenerations: column("regenerates") },
    path.length,
    1,
  );
  crediting.settle();
  return crediting.ledger.take();
}

/** Σ (output − centre) × score over the pairs of steps that count. */
function pairSum(path, centre, counts) {
  return path
    .flatMap(({ output }, j) => path.map(({ score }, k) => (counts(j, k) ? (output - centre) * score : 0)))
    .reduce((a, b) => a + b, 0);
}

test.each([
  ["A", false, (cycles) => cycles === 0],
  ["B", false, (cycles, later) => cycles === 0 && later],
  ["B", true, (cycles, later) => cycles === 1 || (cycles === 0 && later)],
])("Algorithm %s with overlap %s credits just its pairs of steps", (algorithm, overlap, counts) => {
  fc.assert(
    fc.property(paths, small, (path, centre) => {
      const cycle = path.map((_, at) => path.slice(0, at).filter((step) => step.regenerates).length);
      const block = blockOf(
        new CycleCrediting(new Ledger(shapeOf(CYCLE_TERMS), [centre]), { algorithm, overlap }),
        path,
      );
      const expected = pairSum(path, centre, (j, k) => counts(cycle[j] - cycle[k], j >= k));
      expect(derivativeSums(block, shapeOf(CYCLE_TERMS), () => OWN_CYCLE)[1]).toBe(expected);
    }),
    RUNS,
  );
});

test("each rung credits its last four rows, and the fixed window its last steps", () => {
  fc.assert(
    fc.property(paths, fc.integer({ min: 1, max: 12 }), (path, window) => {
      const whole = path.slice(0, path.length - (path.length % 4));
      const block = blockOf(new WindowCrediting(new Ledger(shapeOf(4), [2]), window), whole);
      const credit = (term) => derivativeSums(block, shapeOf(4), () => term)[1];
      for (const rung of [0, 1, 2]) {
        const rowsApart = (j, k) => (j >> rung) - (k >> rung);
        expect(credit(rung)).toBe(
          pairSum(whole, 2, (j, k) => rowsApart(j, k) >= 0 && rowsApart(j, k) < ROWS_PER_WINDOW),
        );
      }
      expect(credit(3)).toBe(pairSum(whole, 2, (j, k) => j >= k && j - k < window));
    }),
    RUNS,
  );
});

test("the estimate does not depend on the guess at the mean, even where rows are left unfinished", () => {
  fc.assert(
    fc.property(paths, small, (path, guess) => {
      const estimateWith = (centre) => {
        const block = blockOf(new WindowCrediting(new Ledger(shapeOf(4), [centre])), path);
        return derivativeChains([[block]], shapeOf(4), [centre], () => 3)[0][0].sums[1];
      };
      expect(estimateWith(guess)).toBeCloseTo(estimateWith(0), 8);
    }),
    RUNS,
  );
});

import { laws } from "@monro/simulation";
import { expect, test } from "vitest";
import { planOf, subjectOf } from "../../../../../test/support/engines.ts";
import { replayEngine } from "../../replay/replay-engine.ts";
import { compileNumeric } from "../compile-numeric.ts";
import { countStepsOf } from "./count-steps.ts";

const floatAfter = (x) => new Float64Array(new BigInt64Array(Float64Array.of(x).buffer).map((n) => n + 1n).buffer)[0];

test.each([
  ["poisson", [0.3]],
  ["poisson", [9]],
  ["binomial", [20, 0.8]],
  ["geometric", [0.4]],
  ["integer", [-3, 3]],
])("each edge of %s(%s) is the last float before the law's count rises", (name, args) => {
  const { first, edges } = countStepsOf(laws[name], args);
  const counts = edges.map((edge) => [edge, floatAfter(edge)].map((u) => laws[name].quantile(u, args)));
  expect(counts).toEqual(edges.map((_, rises) => [first + rises, first + rises + 1]));
  expect(edges.length).toBeGreaterThan(1);
});

test("counts are replay's, in the tails too, and whether or not their steps are written out", () => {
  const subject = subjectOf({
    parameters: { mean: { start: 2 } },
    simulate: (p, random) =>
      random.poisson(5) + 1e2 * random.binomial(20, 0.8) + 1e4 * random.poisson(p.mean) + 1e6 * random.poisson(500),
  });
  const [compiled, replayed] = [compileNumeric, replayEngine].map(
    (engine) => engine(subject).open(planOf(subject)).next(1000, 1).outputs,
  );
  expect(compiled).toEqual(replayed);
});

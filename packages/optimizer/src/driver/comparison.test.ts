import { expect, test } from "vitest";
import { judge } from "./comparison.ts";

const showing = (value) => ({ estimate: { value: [value], errors: [], freedom: Infinity, bias: [0] }, settled: true });

test.each([
  [1.9, "open", true],
  [2.9, "open", false],
  [3.1, "beaten", false],
])("an equal rival whose continuous parameter is %d standard errors off is %s", (stderrs, outcome, plausible) => {
  const [curvature, stderr] = [7, 0.2];
  const costOf = (distance) => (curvature * distance ** 2) / 2;
  expect(judge(showing(6 + costOf(stderrs * stderr)), showing(6), 0.5, costOf(stderr))).toMatchObject({
    outcome,
    plausible,
  });
});

import { expect, test } from "vitest";
import { formatSetting } from "../numbers.ts";
import { termOf } from "./term.ts";

const between = (value, low, high) => ({ value, stderr: (high - low) / 3.92, interval: [low, high] });

test.each([
  [2.0000001, 2, 3, "2.000000100"],
  [2.0000001, 1.5, 3, "2.0000001"],
  [2.0000001, 2.0000001, 2.0000001, "2.0000001"],
  [2.0000001, -Infinity, Infinity, "2.0000001"],
  [1.9999999, 1, 3, "1.9999999"],
  [2.000000000001, 1, 3, "2.000000000001"],
  [0.028999999999999998, 0.01, 0.03, "0.02900"],
  [2.3450001, 1, 4, "2.35"],
  [2.013, 2.013, 3, "2.013"],
  [119.99999, 80, 160, "119.99999"],
  [1234, 1000, 1500, "1234"],
  [4, 3, Infinity, "4"],
  [0.50987123, 0.5079, 0.5118, "0.5099"],
])("a setting of %d in [%d, %d] stays on its side of a step", (value, low, high, text) => {
  expect(formatSetting(between(value, low, high))).toBe(text);
});

const labels = {
  late: { label: "Late", unit: "%" },
  "late[1]": { label: "Late at noon" },
  north: { label: "North" },
  "north.cost": { unit: "$ a day" },
  wait: { unit: "min" },
};

test.each([
  ["late[0]", "Late [0]", "-50% (95% interval: -60% to -40%)"],
  ["late[1]", "Late at noon", "-50% (95% interval: -60% to -40%)"],
  ["north.cost", "North: cost ($ a day)", "-$0.50 a day (95% interval: -0.60 to -0.40)"],
  ["wait", "wait (min)", "-0.50 min (95% interval: -0.60 to -0.40)"],
  ["constructor", "constructor", "-0.50 (95% interval: -0.60 to -0.40)"],
])("%s takes the label and unit of what holds it", (name, heading, words) => {
  const term = termOf({ labels }, name);
  expect([term.heading, term.inWords(between(-0.5, -0.601, -0.399))]).toEqual([heading, words]);
});

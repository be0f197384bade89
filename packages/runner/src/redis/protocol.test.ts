import { expect, test } from "vitest";
import { toExactJson } from "../exact-json.ts";
import { answerSchema, batchSchema, readMessage } from "./protocol.ts";

const setup = { seed: 0, outputs: null, engine: "replay", outside: false };
const job = { kernel: "means", theta: [-0], batch: 2 ** 40, first: 0, work: 10, detail: { limit: Infinity } };

test("a reply keeps its odd numbers and the kernel's own notes", () => {
  const tally = {
    work: 1,
    operations: 1,
    blocks: [{ count: 1, sums: [NaN, -Infinity, -0] }],
    discontinuities: [],
    notes: [1],
  };
  const answer = { kind: "reply", batch: "batch-0", reply: { tallies: [tally], milliseconds: 1 } };
  expect(readMessage(answerSchema, toExactJson(answer))).toStrictEqual(answer);
});

test("a batch arrives as it was sent", () => {
  expect(readMessage(batchSchema, toExactJson({ setup, jobs: [job] }))).toStrictEqual({ setup, jobs: [job] });
});

test.each([
  "not JSON",
  "null",
  toExactJson({ setup }),
  toExactJson({ setup, jobs: [{ ...job, theta: ["1"] }] }),
  toExactJson({ setup: { ...setup, engine: "other" }, jobs: [job] }),
])("%s is no batch", (text) => {
  expect(readMessage(batchSchema, text)).toBeUndefined();
});

import { setTimeout as delay } from "node:timers/promises";
import { Interrupted } from "@monro/estimators";
import { MonroError } from "@monro/simulation";
import { expect, test } from "vitest";
import { Costs } from "./costs.ts";
import { dispatchTo } from "./dispatch.ts";

const jobs = [0, 1, 2, 3].map((first) => ({ kernel: "means", theta: [], batch: 0, first, work: 1, detail: null }));

/** Answers the last batch first. */
function backwardSite(replyTo) {
  const send = ({ jobs: [{ first }] }) => delay(20 - 5 * first, replyTo(first));
  return { lanes: 4, leastBatch: 1, send };
}

test("tallies come in the order of the jobs", async () => {
  const pool = backwardSite((first) => ({ tallies: [{ work: first }], milliseconds: 1 }));
  expect(await dispatchTo(pool, new Costs(), {})({}, jobs)).toEqual([0, 1, 2, 3].map((work) => ({ work })));
});

test("of several failures, that of the earliest job is raised, with its code", async () => {
  const pool = backwardSite((first) => ({ failure: { code: "input", message: `job ${first}` } }));
  const error = await dispatchTo(pool, new Costs(), {})({}, jobs).catch((error) => error);
  expect(error).toBeInstanceOf(MonroError);
  expect(error).toMatchObject({ code: "input", message: "job 0" });
});

test("an abort does not wait for replies, and withdraws the batches", async () => {
  const signals = [];
  const pool = { lanes: 4, leastBatch: 1, send: (_batch, signal) => new Promise(() => signals.push(signal)) };
  await expect(dispatchTo(pool, new Costs(), { signal: AbortSignal.timeout(5) })({}, jobs)).rejects.toThrow(
    Interrupted,
  );
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, true, true, true]);
});

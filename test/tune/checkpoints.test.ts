import { copyFileSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { tune } from "monro";
import { mm1 } from "monro/models";
import { harmonic } from "monro/optimizer";
import { afterAll, expect, test } from "vitest";
import empiricalLife from "../cases/search/empirical-life.mjs";
import { expectAgreement, failureOf } from "../support/agreement.ts";

const folder = mkdtempSync(join(tmpdir(), "monro-tune-"));
afterAll(() => rmSync(folder, { recursive: true }));
let files = 0;
const newFile = () => join(folder, `${files++}.json`);

const squares = {
  parameters: { x: { start: 5, min: 0 } },
  simulate: (p, random) => (p.x - random.exponential(2)) ** 2,
};
const mixed = {
  parameters: { x: { start: 5, min: 0 }, k: { start: 1, min: 0, max: 9, integer: true } },
  simulate: (p, random) => (p.x - random.exponential(2)) ** 2 + (p.k - random.normal(4, 1)) ** 2,
};

function stoppedAt(work) {
  const stop = new AbortController();
  return { signal: stop.signal, onProgress: (progress) => progress.work >= work && stop.abort() };
}

test.each([
  [squares, { seed: 7, budget: 2000 }, [3, 100, 700]],
  [squares, { precision: 0.05 }, [2000]],
  [squares, { budget: 2000, gain: 0.5 }, [700]],
  [mixed, { budget: 4000, starts: 2 }, [900, 2500]],
  [mm1, { budget: 5e4 }, [2e4]],
  [empiricalLife, { budget: 2e4 }, [1000, 3500, 4500, 15_000]],
])("a run that is interrupted and resumed gives the same bits", async (model, options, stops) => {
  const checkpoint = newFile();
  for (const work of stops)
    expect((await tune(model, { ...options, checkpoint, ...stoppedAt(work) })).stopped).toBe("interrupted");
  const unbroken = await tune(model, options);
  expect(await tune(model, { ...options, checkpoint })).toEqual(unbroken);
  expect(await tune(model, { ...options, checkpoint })).toEqual(unbroken);
});

test("a gain rule with the same code and another scale is refused", async () => {
  const options = { budget: 500, checkpoint: newFile() };
  const first = await tune(squares, { ...options, gain: harmonic(0.1) });
  expect(await tune(squares, { ...options, gain: harmonic(0.1) })).toEqual(first);
  expect((await failureOf(tune(squares, { ...options, gain: harmonic(5) }))).message).toMatch(
    /gain rule took other steps/,
  );
});

test("a finished run goes on with a larger budget, as if it had had that from the start", async () => {
  const checkpoint = newFile();
  await tune(squares, { seed: 7, budget: 1100, checkpoint });
  const seen = [];
  const resumed = await tune(squares, { seed: 7, budget: 2000, checkpoint, onProgress: ({ work }) => seen.push(work) });
  expect(resumed).toEqual(await tune(squares, { seed: 7, budget: 2000 }));
  expect(Math.min(...seen)).toBeGreaterThan(400);
  expectAgreement(resumed.optimum.x, 2, 0.1);
  expectAgreement(resumed.objective, 4, 0.5);
});

test("a run that stopped on a precision goes on to a finer one", async () => {
  const checkpoint = newFile();
  await tune(squares, { precision: 0.1, checkpoint });
  expect(await tune(squares, { precision: 0.006, checkpoint })).toEqual(await tune(squares, { precision: 0.006 }));
});

test.each([
  ["a budget below the work done", squares, { budget: 300 }, "already spent 700"],
  ["another seed", squares, { budget: 700, seed: 2 }, "seed"],
  ["another model", mixed, { budget: 700 }, "another model"],
])("%s is refused by the file's name, and leaves it untouched", async (_, model, options, words) => {
  const checkpoint = newFile();
  await tune(squares, { budget: 700, checkpoint });
  const before = readFileSync(checkpoint, "utf8");
  const { code, message } = await failureOf(tune(model, { ...options, checkpoint }));
  expect(code).toBe("input");
  expect(message).toContain(checkpoint);
  expect(message).toContain(words);
  expect(readFileSync(checkpoint, "utf8")).toBe(before);
});

// Users hold files like this one, so a change to the driver's state must go on reading it. It was written by
// `monro tune test/tune/sample-model.js --budget 700 --checkpoint test/tune/sample.checkpoint`.
test("a sample of the format can still be resumed", async () => {
  const checkpoint = newFile();
  copyFileSync(new URL("sample.checkpoint", import.meta.url), checkpoint);
  const model = new URL("sample-model.js", import.meta.url);
  const seen = [];
  const resumed = await tune(model, {
    budget: 2000,
    checkpoint,
    threads: 1,
    onProgress: ({ work }) => seen.push(work),
  });
  expect(Math.min(...seen)).toBeGreaterThan(300);
  expect(resumed.work).toBe(2000);
  expectAgreement(resumed.optimum.x, 2, 0.1);
});

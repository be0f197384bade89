import { copyFileSync, readFileSync } from "node:fs";
import { tune } from "monro";
import * as builtIn from "monro/models";
import { afterAll, describe, expect, test } from "vitest";
import { Sandbox } from "../support/processes.ts";
import { modelOf, runs } from "./0.1.0/runs.js";

const box = new Sandbox();
afterAll(() => box.close());

const stored = (file) => new URL(`0.1.0/stored/${file}`, import.meta.url);
const valuesOf = (optimum) => Object.fromEntries(Object.entries(optimum).map(([name, { value }]) => [name, value]));
const courseOf = ({ history }) => history.map(({ work, optimum }) => ({ work, ...valuesOf(optimum) }));

describe.each(Object.entries(runs))("the checkpoint %s of release 0.1.0", (name, run) => {
  const then = JSON.parse(readFileSync(stored(`${name}.json`), "utf8"));
  function resume(options) {
    const checkpoint = box.path(`${name}.checkpoint`);
    copyFileSync(stored(`${name}.checkpoint`), checkpoint);
    return tune(modelOf(run, builtIn), { ...run.options, checkpoint, threads: 1, ...options });
  }

  test("opens with its work, best point and history", async () => {
    const now = await resume({ signal: AbortSignal.abort() });
    expect([now.stopped, now.work]).toEqual(["interrupted", then.work]);
    for (const [parameter, value] of Object.entries(valuesOf(then.optimum)))
      expect(now.optimum[parameter].value).toBeCloseTo(value, 9);
    expect(courseOf(now)).toEqual(courseOf(then));
  });

  test("goes on from there to the optimum", async () => {
    const seen = [];
    const now = await resume({ onProgress: ({ work }) => seen.push(work) });
    expect(Math.min(...seen)).toBeGreaterThanOrEqual(then.work);
    expect(now.work).toBeGreaterThan(0.9 * run.options.budget);
    expect(now.work).toBeLessThanOrEqual(run.options.budget);
    // A history is thinned as it grows, so points may go, but none may change.
    const earlier = courseOf(now).filter(({ work }) => work < courseOf(then).at(-1).work);
    expect(courseOf(then)).toEqual(expect.arrayContaining(earlier));
    expect(earlier.length).toBeGreaterThanOrEqual(Math.floor((then.history.length - 1) / 4));
    for (const [parameter, exact] of Object.entries(run.best)) {
      const { value, stderr } = now.optimum[parameter];
      expect(Math.abs(value - exact)).toBeLessThanOrEqual(4 * stderr);
      expect(stderr).toBeLessThan((run.options.gain ? 0.2 : 0.08) * Math.abs(exact));
    }
  });
});

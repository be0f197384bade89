import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  defineModel,
  type Estimate,
  type Estimator,
  evaluate,
  type Model,
  MonroError,
  type Random,
  type TuneResult,
  tune,
} from "monro";
import { pathwise } from "monro/estimators";
import { mm1 } from "monro/models";
import { harmonic, robbinsMonro } from "monro/optimizer";
import { lastValueFrom, map, Observable, take } from "rxjs";
import model from "./model.ts";

const result = await tune(model, { budget: 1e6, seed: 1 });
const age: Estimate = result.optimum.age;
assert.ok(Math.abs(age.value - 0.5107) < 0.02, `the best age came out as ${age.value}`);
assert.ok(result.mean.time.value < age.value);

const onThreads: TuneResult = await tune(new URL("./model.ts", import.meta.url), { budget: 1e6, seed: 1, threads: 2 });
assert.deepEqual(onThreads.optimum, result.optimum);

// A model file that is edited is loaded anew.
const edited = join(mkdtempSync(join(tmpdir(), "monro-")), "edited.ts");
for (const value of [2, 7]) {
  writeFileSync(edited, `export default { parameters: { x: 0 }, simulate: (): number => ${value} };`);
  assert.equal((await evaluate(pathToFileURL(edited), { budget: 10 })).objective.value, value);
}
rmSync(dirname(edited), { recursive: true });

const iterates = robbinsMonro(pathwise(mm1, { seed: 1 }), { start: { service: 0.2 }, gain: harmonic(0.1) });
assert.ok(iterates instanceof Observable);
const { n, average } = await lastValueFrom(iterates.pipe(take(10_000)));
assert.equal(n, 10_000);
assert.ok(Math.abs(average.service - 0.5) < 0.03, `the best service time came out as ${average.service}`);

const parabola: Estimator<{ x: number }> = map((theta) => ({ gradient: { x: 2 * (theta.x - 3) } }));
const { theta } = await lastValueFrom(robbinsMonro(parabola, { start: { x: 0 }, gain: harmonic(0.5) }).pipe(take(5)));
assert.equal(theta.x, 3);

// A mistyped name is an error when compiling, and again when running.
// @ts-expect-error
await assert.rejects(tune(model, { set: { failureCots: 3 } }), MonroError);
// @ts-expect-error
assert.equal(result.optimum.aeg, undefined);
const mistyped: Model = defineModel({
  parameters: { mean: { start: 1, min: 0.1 } },
  // @ts-expect-error
  simulate: (p, random: Random) => random.exponential(p.maen),
});
await assert.rejects(tune(mistyped), MonroError);

import { evaluate } from "monro";
import { expect, test } from "vitest";
import { root } from "../scripts/build/set-up.mjs";
import { importTool } from "../scripts/build/tools.mjs";
import { expectAgreement } from "./support/agreement.ts";
import { launchChromium } from "./support/chromium.ts";
import { needsChromium } from "./support/needs.ts";

const page = `
import { defineModel, evaluate, Simulation, tune } from "./packages/monro/src/index.ts";
const failureCost = 5;
const model = defineModel({
  parameters: { age: { start: 1, min: 0.05, max: 3 } },
  simulate(p, random) {
    const life = random.weibull(2, 1);
    return life < p.age ? { cost: failureCost, time: life } : { cost: 1, time: p.age };
  },
  objective: (mean) => mean.cost / mean.time,
});
globalThis.results = Promise.all([
  tune(model, { budget: 4e5 }),
  evaluate({ simulate: (p, random) => random.uniform() }, { budget: 450 }),
  evaluate({ simulate(p, random) {
    const sim = new Simulation();
    const servers = sim.resource(100);
    sim.arrivals(random, 2, function* () { yield* servers.use(1); });
    sim.run(3);
    return servers.busy;
  } }, { budget: 4000 }),
]);`;

test.skipIf(!needsChromium())("tune runs on a bundled page", async () => {
  const { build } = await importTool("esbuild");
  const { outputFiles } = await build({
    stdin: { contents: page, resolveDir: root },
    bundle: true,
    minify: true,
    platform: "browser",
    format: "esm",
    write: false,
  });
  const browser = await launchChromium();
  try {
    const tab = await browser.newPage();
    const errors = [];
    tab.on("pageerror", (error) => errors.push(error));
    await tab.addScriptTag({ type: "module", content: outputFiles[0].text });
    await tab
      .waitForFunction(() => "results" in globalThis, undefined, { timeout: 20_000 })
      .finally(() => expect(errors).toEqual([]));
    const [tuned, evaluated, processes] = await tab.evaluate(() => globalThis.results);

    // The root of 2a ∫₀ᵃ exp(−t²) dt + exp(−a²) − 1 = 1/4.
    const { value, stderr } = tuned.optimum.age;
    expect(Math.abs(value - 0.510655)).toBeLessThan(4 * stderr);
    expect(stderr).toBeLessThan(0.06);
    // Those in service are the arrivals of the last unit of time.
    expectAgreement(processes.objective, 2, 0.03);
    expect(tuned.engine).toBe("replay");
    // From a budget of 500, Node alone would spend some calls on a look for rare branches.
    const onNode = await evaluate({ simulate: (_p, random) => random.uniform() }, { budget: 450, engine: "replay" });
    expect(evaluated.objective.value).toBe(onNode.objective.value);
  } finally {
    await browser.close();
  }
});

import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { Sandbox } from "../support/processes.ts";

const shop = (meanGap) => `import { defineGsmp } from "monro";
export default defineGsmp({
  parameters: { price: { start: 1, min: 0, max: 5 } },
  initial: () => ({}),
  events: { sale: { clock: (_shop, _p, random) => random.exponential(${meanGap}), happen: () => {} } },
  measure: (_shop, time, p) => (p.price - time) ** 2,
});`;
const box = new Sandbox({ "shop.mjs": shop(2), "other.mjs": shop(3) });
afterAll(() => box.close());

/** Installs a later release, in which the code of `defineGsmp` has changed, and gives its command. */
function installLaterRelease() {
  const inCheckout = (name) => fileURLToPath(new URL(`../../${name}`, import.meta.url));
  const dist = "node_modules/monro/dist";
  cpSync(inCheckout("dist"), box.path(dist), { recursive: true });
  box.write("node_modules/monro/package.json", JSON.stringify(manifest));
  symlinkSync(inCheckout("node_modules"), box.path("node_modules/monro/node_modules"));
  for (const file of readdirSync(box.path(dist)).filter((name) => name.endsWith(".js"))) {
    const code = readFileSync(box.path(`${dist}/${file}`), "utf8");
    box.write(
      `${dist}/${file}`,
      code.replaceAll(`"${manifest.version}"`, '"99.0.0"').replaceAll("timeLeft", "timeToGo"),
    );
  }
  return (line) => box.spawn(process.execPath, [`${dist}/cli.js`, ...line.split(" ")]).ended;
}

test("a later release resumes a checkpoint, and still tells one model from another", async () => {
  const flags = "--checkpoint run.json --threads 1 --engine replay --estimator pathwise";
  await box.json(`tune shop.mjs --budget 2e4 ${flags}`);
  const later = installLaterRelease();
  const refused = { status: 2, stderr: expect.stringContaining("another model") };
  expect(await later(`tune other.mjs --budget 4e4 ${flags}`)).toMatchObject(refused);

  const resumed = await later(`tune shop.mjs --budget 4e4 --json ${flags}`);
  expect(resumed, resumed.stderr).toMatchObject({ status: 0 });
  expect(JSON.parse(resumed.stdout).optimum.price.value).toBeCloseTo(2, 1);
  expect(JSON.parse(readFileSync(box.path("run.json"), "utf8")).monro).toBe("99.0.0");
  expect(await later(`tune other.mjs --budget 4e4 ${flags}`)).toMatchObject(refused);
});

import { afterAll, expect, test } from "vitest";
import { Sandbox } from "../support/processes.ts";

const constant = (value) => `export default { parameters: { x: 0 }, simulate: () => ${value} };`;
const box = new Sandbox({
  "model.ts": `import { cost } from "./parts/cost.ts";
    import { mean } from "./parts/mean";
    export default { parameters: { x: 3 }, simulate: (p: { x: number }) => cost(p.x, mean) };`,
  "parts/cost.ts": `import { Calendar } from "monro";
    export const cost = (x: number, mean: number): number => x * mean + new Calendar().size;`,
  "parts/mean.ts": `import { mm1 } from "monro/models";\nexport const mean: number = mm1 ? 2 : 0;`,
  "edits.mjs": `import { writeFileSync } from "node:fs";
    import { evaluate } from "${new URL("../../dist/index.js", import.meta.url)}";
    async function after(file, text) {
      writeFileSync(file, text);
      const answer = evaluate(new URL("edited.js", import.meta.url), { budget: 10 });
      console.log(await answer.then(({ objective }) => objective.value, ({ message }) => message));
    }
    await after("edited.js", \`${constant(2)}\`);
    await after("edited.js", \`${constant(7)}\`);
    writeFileSync("part.js", "export const value = 4;");
    await after("edited.js", \`import { value } from "./part.js"; ${constant("value")}\`);
    await after("part.js", "export const value = 5;");`,
});
afterAll(() => box.close());

test("a model may be several TypeScript files in a folder with no package.json", async () => {
  expect(JSON.parse(await box.json("evaluate model.ts --budget 10 --threads 1")).objective.value).toBe(6);
});

test("an edited model file is loaded anew, and an edited import is refused", async () => {
  const { stdout } = await box.spawn(process.execPath, ["edits.mjs"]).ended;
  expect(stdout).toMatch(/^2\n7\n4\n.*part\.js, which has changed/);
});

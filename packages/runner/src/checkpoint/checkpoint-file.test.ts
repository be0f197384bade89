import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { withCheckpoint } from "./checkpoint-file.ts";
import { decodeCheckpoint, encodeCheckpoint } from "./checkpoint-format.ts";

const folder = mkdtempSync(join(tmpdir(), "monro-"));
afterAll(() => rmSync(folder, { recursive: true }));

let files = 0;
const newPath = () => join(folder, `run-${files++}.json`);
const identity = { model: { parameters: { x: { start: 1 } }, simulate: (p) => p.x }, settings: { seed: 7 } };
const savedIn = (path, run = identity) => withCheckpoint(path, run, async ({ saved }) => saved);

async function written(state = { sums: [1.5, 2] }) {
  const path = newPath();
  await withCheckpoint(path, identity, async ({ save }) => save(state));
  return path;
}

test("the file is there before any work, and holds the last state even after a failure", async () => {
  const path = newPath();
  const failing = withCheckpoint(path, identity, async ({ saved, save }) => {
    expect([saved, existsSync(path)]).toEqual([undefined, true]);
    for (let step = 1; step <= 100; step++) save({ step, odd: [NaN, -0, -Infinity] });
    throw new Error("the model broke");
  });
  await expect(failing).rejects.toThrow("the model broke");
  expect(await savedIn(path)).toStrictEqual({ step: 100, odd: [NaN, -0, -Infinity] });
});

test("a run that fails before it has a state leaves no file", async () => {
  const path = newPath();
  await expect(withCheckpoint(path, identity, () => Promise.reject(new Error("bad")))).rejects.toThrow("bad");
  expect(existsSync(path)).toBe(false);
});

test("a sample of format 1 is read, and written again as format 2", () => {
  const sample =
    '{"format":"monro-checkpoint","version":1,"checksum":"e847d7b896d070430f0f2e1fd8e4ca003324fcd4591cd3182daa2bdfb1c35c08",' +
    '"monro":"0.1.0","model":"5f1d","settings":{"seed":7},"state":{"theta":[0.1,{"$number":"-Infinity"}],"sums":{"$float64":[2]}}}\n';
  const content = decodeCheckpoint("sample.json", sample);
  expect(content.state).toStrictEqual({ theta: [0.1, -Infinity], sums: Float64Array.of(2) });
  expect(encodeCheckpoint(content)).toBe(sample.replace('"version":1', '"version":2'));
});

test("a file that an editor has indented and marked is still good", async () => {
  const path = await written();
  writeFileSync(
    path,
    `\ufeff${JSON.stringify(JSON.parse(readFileSync(path, "utf8")), null, 2).replaceAll("\n", "\r\n")}`,
  );
  expect(await savedIn(path)).toEqual({ sums: [1.5, 2] });
});

test.each(["0.0.1", "9.0.0"])("a file of release %s opens, since its format is the same", async (monro) => {
  const path = await written();
  writeFileSync(path, encodeCheckpoint({ ...decodeCheckpoint("", readFileSync(path, "utf8")), monro }));
  expect(await savedIn(path)).toEqual({ sums: [1.5, 2] });
});

const unchanged = (text) => text;
test.each([
  ["is cut short", (text) => text.slice(0, -20), identity, /damaged/],
  ["is empty", () => "", identity, /damaged.*empty/],
  ["has a digit changed", (text) => text.replace("1.5", "1.6"), identity, /damaged.*checksum/],
  ["is some other JSON", () => "null", identity, /not written by monro/],
  ["is of a newer format", (text) => text.replace('"version":2', '"version":3'), identity, /newer/],
  [
    "is of another model",
    unchanged,
    { ...identity, model: { ...identity.model, simulate: (p) => -p.x } },
    /another model/,
  ],
  ["is of another seed", unchanged, { ...identity, settings: { seed: 8 } }, /seed was 7 and is now 8/],
  ["lacks an option", unchanged, { ...identity, settings: { seed: 7, gain: 1 } }, /gain was not given/],
])("a checkpoint that %s is refused by name and left untouched", async (_, change, run, cause) => {
  const path = await written();
  const text = change(readFileSync(path, "utf8"));
  writeFileSync(path, text);
  const error = await savedIn(path, run).catch((error) => error);
  expect(error).toMatchObject({ code: "input", message: expect.stringMatching(cause) });
  expect(error.message).toContain(path);
  expect(readFileSync(path, "utf8")).toBe(text);
});

test("a mistyped folder is refused, not created", async () => {
  await expect(savedIn(join(folder, "typo", "run.json"))).rejects.toThrow(/typo does not exist/);
  await expect(savedIn(folder)).rejects.toThrow(/not a file/);
});

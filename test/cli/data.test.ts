import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fit } from "monro";
import { expect, test } from "vitest";
import { cli } from "../support/processes.ts";

const pumps = new URL("../../examples/data/pumps.csv", import.meta.url);
const piping = (input, line) => spawnSync(process.execPath, [cli, ...line.split(" ")], { input, encoding: "utf8" });

test("standard input in UTF-16 with semicolons gives the file's fit", async () => {
  const input = Buffer.from(`\ufeff${readFileSync(pumps, "utf8").replaceAll(",", ";")}`, "utf16le");
  const { families, source } = JSON.parse(piping(input, "fit - --json").stdout);
  expect(families).toEqual((await fit(pumps)).families);
  expect(source).toMatchObject({ file: "standard input", rows: 240 });
});

test("a bad cell on standard input is bad input, named by line and column", () => {
  const { status, stderr } = piping("arrival,duration\n0,1\n2,soon\n3,1\n", "capacity - --servers 1 --speed-price 1");
  expect([status, stderr]).toEqual([2, expect.stringMatching(/line 3,\s+column\s+"duration"/)]);
});

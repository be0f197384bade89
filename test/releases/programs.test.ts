import { afterAll, expect, test } from "vitest";
import { createProgram } from "../../packages/monro/src/cli/program.ts";
import { Sandbox } from "../support/processes.ts";
import surface from "./0.1.0/stored/surface.json" with { type: "json" };
import { fieldsOf, writeTables } from "./0.1.0/surface.js";

const box = new Sandbox();
writeTables(box.folder);
afterAll(() => box.close());

const missing = (wanted, found) => wanted.filter((name) => !found.includes(name));

test("a program of release 0.1.0 passes its own assertions", async () => {
  await expect(import("./0.1.0/program.ts")).resolves.toBeDefined();
});

test.each(Object.entries(surface.exports))("the entry point %s keeps its exports", async (entry, names) => {
  expect(missing(names, Object.keys(await import(`../../packages/monro/src/${entry}.ts`)))).toEqual([]);
});

test("the built-in models keep their names", async () => {
  expect(missing(surface.models, Object.keys((await import("monro/models")).builtInModels))).toEqual([]);
});

test.each(Object.entries(surface.flags))("the command %s keeps its flags", (name, flags) => {
  const { options } = createProgram().commands.find((command) => command.name() === name);
  const offered = options.map(({ long }) => long);
  expect(missing(flags, offered)).toEqual([]);
});

test.each(Object.entries(surface.fields))("monro %s keeps its JSON fields", async (line, fields) => {
  expect(missing(fields, fieldsOf(JSON.parse(await box.json(line))))).toEqual([]);
});

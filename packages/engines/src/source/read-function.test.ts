import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { findNodeAt } from "acorn-walk";
import { expect, onTestFinished, test } from "vitest";
import { NotCompilable } from "../engine.ts";
import { readFunction } from "./read-function.ts";

const firstOf = (source, type) => findNodeAt(source.node, undefined, undefined, type).node;

test("finds the variables around a function as they are at each reading", () => {
  let rate = 1;
  const table = [1, 2];
  const fn = () => Math.max(rate, table[0]);
  expect(readFunction(fn).lookup("rate")).toEqual({ value: 1 });
  rate = 2;
  const source = readFunction(fn);
  expect(source.lookup("rate")).toEqual({ value: 2 });
  expect(source.lookup("table").value).toBe(table);
  expect(source.lookup("Math").value).toBe(Math);
  expect(source.lookup("missing")).toBeUndefined();
  expect(source.lookup("toString")).toBeUndefined();
});

test("parses methods, accessors, generators and classes", () => {
  class Base extends Object {
    #size = 1;
    get size() {
      return this.#size;
    }
    *items() {
      yield super.toString();
    }
  }
  const object = { function() {}, ["a" + "b"]() {} };
  const getter = Object.getOwnPropertyDescriptor(Base.prototype, "size").get;
  for (const method of [getter, Base.prototype.items, object.function, object.ab]) {
    expect(readFunction(method).node.type).toBe("FunctionExpression");
  }
  expect(readFunction(Base).node.type).toBe("ClassExpression");
});

test("refuses a function without source", () => {
  expect(() => readFunction(Math.max)).toThrow(NotCompilable);
  expect(() => readFunction((() => 1).bind(null))).toThrow(NotCompilable);
});

test("names the line that the user wrote", () => {
  const source = readFunction((life: number, p: { age: number }) => {
    type Erased = number;

    return life < (p.age as Erased);
  });
  const lines = readFileSync(new URL(import.meta.url), "utf8").split("\n");
  const line = lines.findIndex((text) => text.includes("as Erased")) + 1;
  const comparison = firstOf(source, "BinaryExpression");
  expect(source.placeOf(comparison)).toMatch(new RegExp(`read-function.test.ts:${line}$`));
  expect(source.textOf(comparison)).toBe("life < p.age");
});

test("sees through tsx, which minifies a file and wraps its inner functions", () => {
  const folder = mkdtempSync(join(tmpdir(), "monro-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const program = `import { readFunction } from "${new URL("./read-function.ts", import.meta.url)}";
    const limit: number = 3;
    const source = readFunction(() => {
      const over = (x: number) =>
        x > limit;
    });
    const over = source.node.body.body[0].declarations[0].init;
    console.log(JSON.stringify([over.type, source.placeOf(over.body), source.lookup("limit")]));`;
  writeFileSync(join(folder, "model.mts"), program);
  const tsx = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;
  const output = execFileSync(process.execPath, ["--import", tsx, "model.mts"], { cwd: folder, encoding: "utf8" });
  expect(JSON.parse(output)).toEqual(["ArrowFunctionExpression", "model.mts:5", { value: 3 }]);
});

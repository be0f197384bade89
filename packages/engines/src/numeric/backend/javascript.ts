import type { Expression, Operator, Variable } from "../ir/expression.ts";
import type { BasicStatement, Label, Statement } from "../ir/statement.ts";
import type { Backend } from "./backend.ts";
import { shareLocals } from "./locals.ts";

const templates: Readonly<Record<Operator, (a: string, b: string, c: string) => string>> = {
  add: (a, b) => `(${a} + ${b})`,
  subtract: (a, b) => `(${a} - ${b})`,
  multiply: (a, b) => `(${a} * ${b})`,
  divide: (a, b) => `(${a} / ${b})`,
  max: (a, b) => `Math.max(${a}, ${b})`,
  min: (a, b) => `Math.min(${a}, ${b})`,
  negate: (a) => `(-${a})`,
  abs: (a) => `Math.abs(${a})`,
  sqrt: (a) => `Math.sqrt(${a})`,
  floor: (a) => `Math.floor(${a})`,
  ceil: (a) => `Math.ceil(${a})`,
  trunc: (a) => `Math.trunc(${a})`,
  hold: (a) => a,
  less: (a, b) => `(+(${a} < ${b}))`,
  atMost: (a, b) => `(+(${a} <= ${b}))`,
  equal: (a, b) => `(+(${a} === ${b}))`,
  not: (a) => `(${a} ^ 1)`,
  and: (a, b) => `(${a} & ${b})`,
  or: (a, b) => `(${a} | ${b})`,
  addInts: (a, b) => `((${a} + ${b}) | 0)`,
  subtractInts: (a, b) => `((${a} - ${b}) | 0)`,
  multiplyInts: (a, b) => `Math.imul(${a}, ${b})`,
  lessInts: (a, b) => `(+(${a} < ${b}))`,
  equalInts: (a, b) => `(+(${a} === ${b}))`,
  isBelow: (a, b) => `(+(${a} >>> 0 < ${b}))`,
  bitAnd: (a, b) => `(${a} & ${b})`,
  xor: (a, b) => `(${a} ^ ${b})`,
  shiftLeft: (a, b) => `(${a} << ${b})`,
  shiftRight: (a, b) => `(${a} >> ${b})`,
  toFloat: (a) => a,
  toInt: (a) => `(${a} | 0)`,
  selectInts: (test, a, b) => `(${test} ? ${a} : ${b})`,
  select: (test, a, b) => `(${test} ? ${a} : ${b})`,
};

/** Names things by their kind and the order in which they are met. */
class Names<Thing> extends Map<Thing, string> {
  readonly #prefix: string;

  constructor(prefix: string) {
    super();
    this.#prefix = prefix;
  }

  of(thing: Thing): string {
    if (!this.has(thing)) this.set(thing, this.#prefix + this.size);
    return this.get(thing)!;
  }
}

/** The source holds nothing of the user's but numbers: functions are handed in, and every name is made here. */
export const javascript: Backend = (routines, heapSize) => {
  const functions = new Names<unknown>("f");
  const sources = Object.entries<readonly BasicStatement[]>(routines).map(
    ([name, body]) => `${name}() {\n${sourceOf(body, functions)}\n}`,
  );
  const declarations = `let [heap] = given, ints = new Int32Array(heap.buffer);\nconst [, ${[...functions.values()].join(", ")}] = given;`;
  const results = `[{\n${sources.join(",\n")}\n}, (grown) => { heap = grown; ints = new Int32Array(heap.buffer); }]`;
  const heap = new Float64Array(heapSize);
  const make = new Function("given", `"use strict";\n${declarations}\nreturn ${results};`);
  const [made, replaceHeap] = make([heap, ...functions.keys()]);
  const executable = {
    heap,
    routines: made,
    grow(size: number) {
      const grown = new Float64Array(size);
      grown.set(executable.heap);
      executable.heap = grown;
      replaceHeap(grown);
    },
  };
  return executable;
};

function sourceOf(routine: readonly BasicStatement[], functions: Names<unknown>): string {
  const locals = new Names<Variable>("v");
  const sharedLocal = shareLocals(routine);
  const labels = new Names<Label>("l");

  const value = (expression: Expression): string => {
    if (typeof expression === "number") return Object.is(expression, -0) ? "(-0)" : `(${expression})`;
    switch (expression.kind) {
      case "variable":
        return locals.of(sharedLocal(expression));
      case "slot":
        return expression.type === "int"
          ? `ints[2 * (${value(expression.pointer)} + ${value(expression.offset)})]`
          : `heap[${value(expression.pointer)} + ${value(expression.offset)}]`;
      case "call":
        return `${functions.of(expression.callee)}(${expression.args.map(value).join(", ")})`;
      case "operation":
        return templates[expression.operator](...(expression.args.map(value) as [string, string, string]));
      case "element":
        throw new TypeError("An element was left without an address.");
    }
  };

  const lines = (body: readonly Statement[]): string => (body as readonly BasicStatement[]).map(line).join("\n");
  const line = (statement: BasicStatement): string => {
    switch (statement.kind) {
      case "assign":
        return `${value(statement.target)} = ${value(statement.value)};`;
      case "if":
        return `if (${value(statement.test)}) {\n${lines(statement.yes)}\n} else {\n${lines(statement.no)}\n}`;
      case "block":
      case "loop":
        return `${labels.of(statement.label)}: ${statement.kind === "loop" ? "for (;;) " : ""}{\n${lines(statement.body)}\n}`;
      case "exit":
        return `break ${labels.of(statement.label)};`;
      case "switch": {
        const cases = statement.cases.map((body, position) => `case ${position}:\n${lines(body)}\nbreak;`);
        return `switch (${value(statement.index)}) {\n${cases.join("\n")}\n}`;
      }
      case "require":
        return `if (!${value(statement.test)}) throw ${functions.of(statement.error)}();`;
      case "effect":
        return `${value(statement.target)} = ${functions.of(statement.callee)}(${statement.args.map(value).join(", ")}) | 0;`;
    }
  };

  const body = lines(routine);
  return [...[...locals.values()].map((name) => `let ${name} = 0;`), body].join("\n");
}

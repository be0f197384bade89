import { type AnyNode, type Node, type Options, parseExpressionAt } from "acorn";
import { full } from "acorn-walk";
import { generate } from "astring";
import { inspect } from "#inspect";
import { NotCompilable } from "../engine.ts";
import { dropCoverageCounters } from "./coverage-counters.ts";
import type { SourceFunction } from "./source-function.ts";

const LONGEST_TEXT = 60;

// The text is cut from its surroundings, where `super`, `#private` names and `import.meta` were in order.
const parserOptions: Options = {
  ecmaVersion: "latest",
  ranges: true,
  allowSuperOutsideMethod: true,
  allowImportExportEverywhere: true,
  checkPrivateFields: false,
};

/** Whether a function has no JavaScript source: it is built in, bound or a proxy. */
export function isNative(fn: object): boolean {
  return /\{\s*\[native code\]\s*\}$/.test(Function.prototype.toString.call(fn));
}

/**
 * Parses a function or class and copies the variables around it, as they are now. Each call gives a tree of its own,
 * which the caller may change.
 */
export function readFunction(fn: object): SourceFunction {
  const name = (fn as { name?: unknown }).name || "a function";
  if (isNative(fn)) throw new NotCompilable(`${name} is built in or bound, so it has no source`, "native code");
  const inspection = inspect(fn);
  if (inspection === undefined) {
    throw new NotCompilable(
      "only Node's inspector can show what a function closes over, and this runtime does not offer it",
      `${name}`,
    );
  }
  const parsed = parse(Function.prototype.toString.call(fn));
  if (parsed === undefined) throw new NotCompilable(`the source of ${name} cannot be parsed`, inspection.placeAt(0));

  const lookup = (variable: string) => {
    const scope = inspection.scopes.find((candidate) => Object.hasOwn(candidate, variable));
    return scope && { value: Reflect.get(scope, variable) };
  };
  dropNameKeeping(parsed.node, lookup);
  dropCoverageCounters(parsed.node);
  return {
    node: parsed.node,
    lookup,
    placeOf: (node) => inspection.placeAt(Math.max(0, node.start - parsed.shift)),
    textOf,
  };
}

/** A method's text parses only within a class or an object. `shift` is the length of what was put before it. */
function parse(text: string): { node: Node; shift: number } | undefined {
  const wrappings = [
    ["", ""],
    ["{", "}"],
    ["class{", "}"],
  ] as const;
  for (const [before, after] of wrappings) {
    const wrapped = before + text + after;
    try {
      const node = parseExpressionAt(wrapped, 0, parserOptions);
      if (node.end !== wrapped.length) continue;
      if (before === "") return { node, shift: 0 };
      const members =
        node.type === "ObjectExpression" ? node.properties : node.type === "ClassExpression" ? node.body.body : [];
      const [member] = members;
      if (member && "value" in member && member.value) return { node: member.value, shift: before.length };
    } catch {
      // Try the next wrapping.
    }
  }
  return undefined;
}

/** esbuild, and so tsx, wraps inner functions as `__name(f, "f")`. A minifier renames the helper, so go by its text. */
function dropNameKeeping(root: Node, lookup: SourceFunction["lookup"]): void {
  const helperText = /^\((\S+?),\s*(\S+?)\)\s*=>\s*[\w$.]+\(\1,\s*"name",\s*\{\s*value\b/;
  full(root, (visited) => {
    const node = visited as AnyNode;
    if (node.type !== "CallExpression" || node.callee.type !== "Identifier" || node.arguments.length !== 2) return;
    const [named, label] = node.arguments;
    if (label!.type !== "Literal" || typeof label!.value !== "string") return;
    const helper = lookup(node.callee.name)?.value;
    if (typeof helper !== "function" || !helperText.test(String(helper))) return;
    for (const key of Object.keys(node)) Reflect.deleteProperty(node, key);
    Object.assign(node, named);
  });
}

function textOf(node: Node): string {
  const text = generate(node)
    .replace(/\(0, (__vi\w*import_\d+__\.[\w$]+)\)/g, "$1")
    .replace(/__vi\w*import_\d+__\./g, "")
    .replace(/\s+/g, " ");
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 1)}…` : text;
}

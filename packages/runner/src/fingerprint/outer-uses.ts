import type { AnyNode, Node } from "acorn";
import { base, full, recursive } from "acorn-walk";

/** A variable from outside a function, with the fields read from it by name: `config.rates` is `["config", "rates"]`. */
export type Path = readonly string[];

export interface OuterUses {
  /** What may shape the function's result. */
  readonly read: readonly Path[];
  /** What it changes: counters, caches and scratch space, whose present values are no part of the model. */
  readonly written: readonly Path[];
}

const changingMethods = new Set(["push", "pop", "shift", "unshift", "splice", "fill", "set", "add", "delete", "clear"]);

/** Finds what a function takes from outside itself. A name that it declares anywhere counts as its own throughout. */
export function outerUses(root: Node): OuterUses {
  const own = declaredNames(root);
  const outer = (path: Path | undefined): path is Path => path !== undefined && !own.has(path[0]!);
  const written: Path[] = [];
  full(root, (node) => {
    const path = pathOf(changedBy(node as AnyNode));
    if (outer(path)) written.push(path);
  });

  const read: Path[] = [];
  const note = (node: AnyNode) => {
    const path = pathOf(node);
    if (outer(path)) read.push(path);
  };
  recursive(root, undefined, {
    Statement(node, state, visit) {
      if (matters(node, own)) base.Statement!(node, state, visit);
    },
    Identifier: note,
    MemberExpression(node, state, visit) {
      if (isDotted(node)) note(node);
      else base.MemberExpression!(node, state, visit);
    },
  });
  return { read, written };
}

function declaredNames(root: Node): Set<string> {
  const names = new Set(["this", "arguments"]);
  const declare = (pattern: Node) =>
    recursive(
      pattern,
      undefined,
      { Expression() {}, VariablePattern: (node: AnyNode) => names.add(pathOf(node)![0]!) } as never,
      base,
      "Pattern",
    );
  full(root, (visited) => {
    const node = visited as AnyNode;
    if ("id" in node && node.id) declare(node.id);
    if ("params" in node) node.params.forEach(declare);
    if (node.type === "CatchClause" && node.param) declare(node.param);
  });
  return names;
}

function isDotted(node: AnyNode): boolean {
  return node.type === "Identifier" || (node.type === "MemberExpression" && !node.computed && isDotted(node.object));
}

/** The path of `a.b[i].c` is that of `a.b`. */
function pathOf(node: AnyNode | undefined): Path | undefined {
  if (node?.type === "Identifier") return [node.name];
  if (node?.type === "ThisExpression") return ["this"];
  if (node?.type !== "MemberExpression") return undefined;
  const path = pathOf(node.object);
  return path && isDotted(node) && node.property.type === "Identifier" ? [...path, node.property.name] : path;
}

function changedBy(node: AnyNode): AnyNode | undefined {
  if (node.type === "AssignmentExpression") return node.left;
  if (node.type === "UpdateExpression") return node.argument;
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const { object, property } = node.callee;
  return property.type === "Identifier" && changingMethods.has(property.name) ? object : undefined;
}

/**
 * A statement that declares nothing, jumps nowhere and hands none of the function's variables on is bookkeeping, such
 * as `onCall()` or `if (++calls === limit) controller.abort()`. A `throw` ends a run, but changes no number.
 */
function matters(statement: Node, own: ReadonlySet<string>): boolean {
  let found = false;
  const mentionsOwn = (effect: Node) =>
    full(effect, (node) => {
      found ||= own.has(pathOf(node as AnyNode)?.[0] ?? "");
    });
  const always = () => {
    found = true;
  };
  recursive(statement, undefined, {
    ThrowStatement() {},
    ReturnStatement: always,
    BreakStatement: always,
    ContinueStatement: always,
    YieldExpression: always,
    VariableDeclaration: always,
    FunctionDeclaration: always,
    ClassDeclaration: always,
    AssignmentExpression: mentionsOwn,
    UpdateExpression: mentionsOwn,
    CallExpression: mentionsOwn,
    ExpressionStatement: mentionsOwn,
  });
  return found;
}

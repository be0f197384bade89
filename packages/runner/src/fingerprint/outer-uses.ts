import { Variables } from "@monro/engines";
import type { AnyNode, Node } from "acorn";
import { base, full, recursive } from "acorn-walk";

/** A variable from outside a function, with the fields read from it by name: `config.rates` is `["config", "rates"]`. */
export type Path = readonly string[];

export interface OuterUses {
  /** All that it reads. */
  readonly read: readonly Path[];
  /** What it reads other than for bookkeeping. */
  readonly needed: readonly Path[];
  /** What it changes: counters, caches and scratch space. */
  readonly written: readonly Path[];
}

const changingMethods = new Set(["push", "pop", "shift", "unshift", "splice", "fill", "set", "add", "delete", "clear"]);

/** Finds what a function takes from outside itself. With `followsKeys`, `a["b"]` and `{ b } = a` also read `a.b`. */
export function outerUses(root: Node, { followsKeys = false } = {}): OuterUses {
  const variables = new Variables(root);

  /** The path of `a.b[i].c` is that of `a.b`. */
  const pathOf = (node: AnyNode | undefined): Path | undefined => {
    if (node?.type === "Identifier") return variables.isFree(node) ? [node.name] : undefined;
    if (node?.type !== "MemberExpression") return undefined;
    const path = pathOf(node.object);
    return path && isDotted(node) && node.property.type === "Identifier" ? [...path, node.property.name] : path;
  };

  const readsWithin = (counts: (statement: Node) => boolean) => {
    const paths: (Path | undefined)[] = [];
    const noteKey = (holder: AnyNode, key: unknown) => {
      const path = followsKeys && isDotted(holder) ? pathOf(holder) : undefined;
      paths.push(path && [...path, String(key)]);
    };
    recursive(root, undefined, {
      Statement(node, state, visit) {
        if (counts(node)) base.Statement!(node, state, visit);
      },
      Identifier: (node) => paths.push(pathOf(node)),
      MemberExpression(node, state, visit) {
        if (isDotted(node)) paths.push(pathOf(node));
        else base.MemberExpression!(node, state, visit);
        if (node.computed && node.property.type === "Literal") noteKey(node.object, node.property.value);
      },
      VariableDeclarator(node, state, visit) {
        base.VariableDeclarator!(node, state, visit);
        for (const part of node.id.type === "ObjectPattern" ? node.id.properties : [])
          if (part.type === "Property" && part.key.type === "Identifier" && node.init)
            noteKey(node.init, part.key.name);
      },
    });
    return paths.filter((path) => path !== undefined);
  };

  const written: (Path | undefined)[] = [];
  full(root, (node) => written.push(pathOf(changedBy(node as AnyNode))));
  return {
    read: readsWithin(() => true),
    needed: readsWithin((statement) => !isBookkeeping(statement, variables)),
    written: written.filter((path) => path !== undefined),
  };
}

/** The private fields that a method changes. A class as a whole gives none, since its constructor only sets them up. */
export function writtenPrivateFields(root: Node): string[] {
  const names: string[] = [];
  if (root.type === "ClassExpression") return names;
  full(root, (visited) => {
    for (let node = changedBy(visited as AnyNode); node?.type === "MemberExpression"; node = node.object)
      if (node.property.type === "PrivateIdentifier") names.push(`#${node.property.name}`);
  });
  return names;
}

function isDotted(node: AnyNode): boolean {
  return node.type === "Identifier" || (node.type === "MemberExpression" && !node.computed && isDotted(node.object));
}

function changedBy(node: AnyNode): AnyNode | undefined {
  if (node.type === "AssignmentExpression") return node.left;
  if (node.type === "UpdateExpression") return node.argument;
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const { object, property } = node.callee;
  return property.type === "Identifier" && changingMethods.has(property.name) ? object : undefined;
}

const loggingCall = /^(console\.\w+|process\.std(out|err)\.write|(.*\.)?(appendFile(Sync)?|writeSync))$/;

function isLogging(node: AnyNode): boolean {
  const nameOf = (callee: AnyNode): string =>
    callee.type === "MemberExpression"
      ? `${nameOf(callee.object)}.${nameOf(callee.property)}`
      : callee.type === "Identifier"
        ? callee.name
        : "";
  return node.type === "CallExpression" && loggingCall.test(nameOf(node.callee));
}

/**
 * Whether a statement declares nothing, jumps nowhere and acts on none of the function's own variables, such as
 * `onCall()` or `if (++calls === limit) controller.abort()`. A `throw` or a line in a log changes no number.
 */
function isBookkeeping(statement: Node, variables: Variables): boolean {
  let matters = false;
  const always = () => {
    matters = true;
  };
  const ifOwn = (effect: Node) =>
    full(effect, (visited) => {
      const node = visited as AnyNode;
      matters ||=
        node.type === "ThisExpression" ||
        node.type === "Super" ||
        (node.type === "Identifier" && !variables.isFree(node));
    });
  recursive(statement, undefined, {
    ThrowStatement() {},
    ReturnStatement: always,
    BreakStatement: always,
    ContinueStatement: always,
    VariableDeclaration: always,
    FunctionDeclaration: always,
    ClassDeclaration: always,
    AssignmentExpression: ifOwn,
    UpdateExpression: ifOwn,
    CallExpression: ifOwn,
    ExpressionStatement({ expression }) {
      if (expression.type === "YieldExpression") always();
      else if (!isLogging(expression)) ifOwn(expression);
    },
  });
  return !matters;
}

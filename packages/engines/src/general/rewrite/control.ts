import type { AnyNode } from "acorn";
import { pattern } from "./assignments.ts";
import { condition, untracked } from "./operators.ts";
import type { Rewriter, Rules } from "./rewriter.ts";
import { mapChildren, type NodeOf, verbatim, verbatimStatement } from "./syntax.ts";

/** A copy of a node with one child replaced as given, and the others rewritten. */
function replacing(
  node: AnyNode,
  child: AnyNode | null | undefined,
  replace: (child: AnyNode) => AnyNode,
  rewriter: Rewriter,
): AnyNode {
  return mapChildren(node, (candidate) => (candidate === child ? replace(candidate) : rewriter.rewrite(candidate)));
}

function branch(node: Extract<AnyNode, { test?: unknown }>, rewriter: Rewriter): AnyNode {
  return replacing(node, node.test, (test) => verbatim(condition(test, rewriter)), rewriter);
}

function iteration(node: NodeOf<"ForInStatement" | "ForOfStatement">, rewriter: Rewriter): AnyNode {
  return replacing(node, node.left, (left) => pattern(left, rewriter, rewriter.rewrite), rewriter);
}

export const controlRules: Rules = {
  IfStatement: branch,
  ConditionalExpression: branch,
  WhileStatement: branch,
  DoWhileStatement: branch,
  ForStatement: branch,
  ForInStatement: iteration,
  ForOfStatement: iteration,

  SwitchStatement: (node, rewriter) =>
    replacing(node, node.discriminant, (value) => verbatim(untracked(value, rewriter, "case")), rewriter),
  SwitchCase: (node, rewriter) =>
    replacing(node, node.test, (value) => verbatim(untracked(value, rewriter, "case")), rewriter),

  /** A refusal is not the model's to catch. */
  CatchClause(node, rewriter) {
    const body = [verbatimStatement("$$rethrowRefusal($$thrown)"), rewriter.rewrite(node.body)];
    if (node.param) {
      const id = pattern(node.param, rewriter, rewriter.rewrite);
      const declarations = [{ type: "VariableDeclarator", id, init: verbatim("$$thrown") }];
      body.splice(1, 0, { type: "VariableDeclaration", kind: "let", declarations } as AnyNode);
    }
    return { ...node, param: verbatim("$$thrown"), body: { ...node.body, body } } as AnyNode;
  },

  WithStatement: (node, rewriter) => rewriter.refuse("`with` hides which variable a name means", node),
};

import type { AnyNode } from "acorn";
import { closedMark } from "../runtime/copy-state.ts";
import { pattern } from "./assignments.ts";
import { untracked } from "./operators.ts";
import type { Rewriter, Rules } from "./rewriter.ts";
import { type NodeOf, verbatim, verbatimStatement } from "./syntax.ts";

type Class = NodeOf<"ClassDeclaration" | "ClassExpression">;
type Keyed = NodeOf<"Property" | "MethodDefinition" | "PropertyDefinition">;

/** A default or a field's first value cannot see the temporaries of a body, so it gets a function of its own. */
function detached(node: AnyNode, rewriter: Rewriter): AnyNode {
  const { result, declaration } = rewriter.inFrame(true, () => rewriter.code(node));
  return verbatim(declaration ? `(() => { ${declaration}; return ${result}; })()` : result);
}

function rewriteFunctionNode(
  node: NodeOf<"FunctionDeclaration" | "FunctionExpression" | "ArrowFunctionExpression">,
  rewriter: Rewriter,
): AnyNode {
  if (node.async) rewriter.refuse("an asynchronous function is not followed", node);
  const block =
    node.body.type === "BlockStatement"
      ? node.body
      : { type: "BlockStatement", body: [{ type: "ReturnStatement", argument: node.body }] };
  const { result, declaration, borrowsThis } = rewriter.inFrame(node.type === "ArrowFunctionExpression", () => ({
    params: node.params.map((parameter) => pattern(parameter, rewriter, (inner) => detached(inner, rewriter))),
    body: rewriter.rewrite(block as AnyNode) as NodeOf<"BlockStatement">,
  }));
  const statements = [...result.body.body];
  if (declaration) statements.push(verbatimStatement(declaration));
  if (!borrowsThis && !rewriter.variables.captures(node)) statements.push(verbatimStatement(closedMark));
  return { ...node, expression: false, params: result.params, body: { ...result.body, body: statements } } as AnyNode;
}

function keyOf({ key, computed }: Keyed, rewriter: Rewriter): Pick<Keyed, "key" | "computed"> {
  if (key.type === "PrivateIdentifier") return { key: verbatim(rewriter.privateKey(key)), computed: true };
  return { key: computed ? verbatim(untracked(key, rewriter, "key")) : key, computed };
}

/** Symbols stand for private names, so that an instance can be copied. */
export function privateKeysOf(node: Class): Map<string, symbol> {
  const keys = node.body.body.flatMap((member) =>
    "key" in member && member.key.type === "PrivateIdentifier" ? [member.key.name] : [],
  );
  return new Map(keys.map((name) => [name, Symbol(`#${name}`)]));
}

export function rewriteClass(node: Class, rewriter: Rewriter, privateKeys = privateKeysOf(node)): AnyNode {
  const superClass = node.superClass && verbatim(rewriter.code(node.superClass));
  rewriter.privateScopes.push(privateKeys);
  const body = rewriter.rewrite(node.body);
  rewriter.privateScopes.pop();
  return { ...node, superClass, body } as AnyNode;
}

export const functionRules: Rules = {
  FunctionDeclaration: rewriteFunctionNode,
  FunctionExpression: rewriteFunctionNode,
  ArrowFunctionExpression: rewriteFunctionNode,
  ClassDeclaration: (node, rewriter) => rewriteClass(node, rewriter),
  ClassExpression: (node, rewriter) => rewriteClass(node, rewriter),

  Property: (node, rewriter) =>
    ({ ...node, ...keyOf(node, rewriter), shorthand: false, value: rewriter.rewrite(node.value) }) as AnyNode,
  MethodDefinition: (node, rewriter) =>
    ({ ...node, ...keyOf(node, rewriter), value: rewriter.rewrite(node.value) }) as AnyNode,
  PropertyDefinition(node, rewriter) {
    const key = keyOf(node, rewriter);
    const { result } = rewriter.inFrame(false, () => node.value && detached(node.value, rewriter));
    return { ...node, ...key, value: result } as AnyNode;
  },
  StaticBlock(node, rewriter) {
    const { result, declaration } = rewriter.inFrame(false, () => node.body.map(rewriter.rewrite));
    return { ...node, body: [...result, verbatimStatement(declaration)] } as AnyNode;
  },

  ThisExpression(node, rewriter) {
    rewriter.useThis(node);
    return node;
  },
  Super(node, rewriter) {
    rewriter.useThis(node);
    return node;
  },
};

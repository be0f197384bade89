import type { AnyNode, Node } from "acorn";
import { generate } from "astring";
import type { SourceFunction } from "../../source/source-function.ts";
import { assignmentRules } from "./assignments.ts";
import { controlRules } from "./control.ts";
import { functionRules, privateKeysOf, rewriteClass } from "./functions.ts";
import { memberRules } from "./members.ts";
import { operatorRules } from "./operators.ts";
import { Rewriter, type Rules } from "./rewriter.ts";
import { type NodeOf, verbatim } from "./syntax.ts";
import { Variables } from "./variables.ts";

const rules: Rules = { ...operatorRules, ...memberRules, ...assignmentRules, ...controlRules, ...functionRules };

export interface RewrittenFunction {
  /**
   * Statements that return the function. They need the runtime's helpers as `$$name`, the links as `$$links`, and a
   * variable `$$v0`, `$$v1`, … for each link, which holds it if it is a primitive and is otherwise unset.
   */
  readonly code: string;
  readonly links: readonly unknown[];
  /** For a class, the symbols that stand for its private names. */
  readonly privateKeys: ReadonlyMap<string, symbol>;
}

/** A class that exists already has its parent and its static values: running their code again could differ. */
function withoutStaticCode(node: NodeOf<"ClassExpression">): NodeOf<"ClassExpression"> {
  const members = node.body.body.filter(
    (member) => member.type === "MethodDefinition" || (member.type === "PropertyDefinition" && !member.static),
  );
  return { ...node, superClass: node.superClass ? verbatim("$$parent") : null, body: { ...node.body, body: members } };
}

function checkVariables(fn: object, root: AnyNode, rewriter: Rewriter): void {
  const { variables, source } = rewriter;
  const assigned = variables.assignedOutside();
  if (assigned)
    rewriter.refuse(`a function assigns to ${source.textOf(assigned)}, a variable outside itself`, assigned);
  const reserved = variables.declaredNames().find((name) => name.startsWith("$$"));
  if (reserved) rewriter.refuse(`the name ${reserved} begins with $$, which the compiler keeps for its own`, root);
  if (root.type !== "FunctionExpression" || !root.id || !variables.usesOwnName(root)) return;
  // After `f = memoize(f)`, the `f` within a declaration means the new function, but within an expression the old.
  const outer = source.lookup(root.id.name);
  if (outer && outer.value !== fn) rewriter.refuse(`the name ${root.id.name} means two functions`, root);
}

/** Rewrites a function or class so that any number in it may be tracked. A class needs its parent as `$$parent`. */
export function rewriteFunction(
  fn: object,
  source: SourceFunction,
  addLocation: (node: Node) => number,
): RewrittenFunction {
  const original = source.node as AnyNode;
  const privateKeys = original.type === "ClassExpression" ? privateKeysOf(original) : new Map();
  const root = original.type === "ClassExpression" ? withoutStaticCode(original) : original;
  const variables = new Variables(root.type === "ClassExpression" ? ({ ...root, superClass: null } as AnyNode) : root);
  const rewriter = new Rewriter(source, variables, rules, addLocation);
  checkVariables(fn, root, rewriter);
  const { result, declaration } = rewriter.inFrame(true, () =>
    root.type === "ClassExpression" ? rewriteClass(root, rewriter, privateKeys) : rewriter.rewrite(root),
  );
  return { code: `${declaration};\nreturn (${generate(result)});`, links: rewriter.links, privateKeys };
}

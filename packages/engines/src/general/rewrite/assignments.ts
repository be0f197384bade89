import type { AnyNode } from "acorn";
import { accessor } from "./members.ts";
import { calculation, truth, untracked } from "./operators.ts";
import type { Rewriter, Rules } from "./rewriter.ts";
import { type NodeOf, verbatim } from "./syntax.ts";

/** A variable or property. After `steps`, it may be read and written without evaluating anything again. */
interface Target {
  readonly steps: string;
  readonly read: string;
  /** The code that stores a value, and gives it. */
  write(value: string): string;
}

function targetOf(node: AnyNode, rewriter: Rewriter): Target {
  if (node.type !== "MemberExpression") {
    const name = rewriter.code(node);
    return { steps: "", read: name, write: (value) => `${name} = ${value}` };
  }
  const isOwn = node.object.type === "ThisExpression" || node.object.type === "Super";
  const object = isOwn ? rewriter.code(node.object) : rewriter.temporary();
  let steps = isOwn ? "" : `${object} = ${rewriter.code(node.object)}, `;
  const key = node.computed ? rewriter.temporary() : undefined;
  if (key) steps += `${key} = ${untracked(node.property, rewriter, "key")}, `;
  const read = object + (key ? `[${key}]` : accessor(node, rewriter));
  return {
    steps,
    read,
    write(value) {
      // A store fails if the object is from outside. In a method, the call is the better place to name.
      if (isOwn) return `${read} = ${value}`;
      const stored = rewriter.temporary();
      const plain = `${read} = ${stored}`;
      const store = key
        ? `(${object} instanceof $$NumberArray ? ${object}.store(${key}, ${stored}) : ${plain})`
        : plain;
      return `${stored} = ${value}, $$tracker.at = ${rewriter.location(node)}, ${store}`;
    },
  };
}

/** Rewrites what is bound or assigned to. `expression` rewrites the defaults and keys within it. */
export function pattern(node: AnyNode, rewriter: Rewriter, expression: (node: AnyNode) => AnyNode): AnyNode {
  const inner = (child: AnyNode) => pattern(child, rewriter, expression) as never;
  switch (node.type) {
    case "MemberExpression": {
      const object = rewriter.code(node.object);
      return verbatim(
        (node.computed && object !== "super" ? `$$storeOf(${object})` : object) + accessor(node, rewriter),
      );
    }
    case "ArrayPattern":
      return { ...node, elements: node.elements.map((element) => element && inner(element)) };
    case "ObjectPattern":
      return { ...node, properties: node.properties.map(inner) };
    case "Property":
      return {
        ...node,
        shorthand: false,
        key: node.computed ? (expression(node.key) as never) : node.key,
        value: inner(node.value),
      };
    case "AssignmentPattern":
      return { ...node, left: inner(node.left), right: expression(node.right) as never };
    case "RestElement":
      return { ...node, argument: inner(node.argument) };
    default:
      return rewriter.rewrite(node);
  }
}

function assignment(node: NodeOf<"AssignmentExpression">, rewriter: Rewriter): string {
  const { steps, read, write } = targetOf(node.left, rewriter);
  const operator = node.operator.slice(0, -1);
  if (operator === "") return steps + write(rewriter.code(node.right));
  const old = rewriter.temporary();
  const before = `${steps}${old} = ${read}, `;
  if (operator === "??" || operator === "||" || operator === "&&") {
    const isSet = operator === "??" ? `${old} != null` : truth(old, node.left, rewriter);
    return `${before}${operator === "&&" ? "!" : ""}${isSet} ? ${old} : (${write(rewriter.code(node.right))})`;
  }
  const right = rewriter.operands([node.right]);
  return before + right.steps + write(calculation(operator, old, right.names[0]!, node, rewriter));
}

export const assignmentRules: Rules = {
  AssignmentExpression(node, rewriter) {
    if (!/Pattern$/.test(node.left.type)) return assignment(node, rewriter);
    return {
      ...node,
      left: pattern(node.left, rewriter, rewriter.rewrite),
      right: rewriter.rewrite(node.right),
    } as AnyNode;
  },

  UpdateExpression(node, rewriter) {
    const { steps, read, write } = targetOf(node.argument, rewriter);
    const old = rewriter.temporary();
    const sum = calculation(node.operator[0]!, old, "(1)", node, rewriter);
    const update = `${steps}${old} = ${read}, typeof ${old} === "number" || (${old} = $$toScalar(${old})), ${write(sum)}`;
    return node.prefix ? update : `${update}, ${old}`;
  },

  VariableDeclarator: (node, rewriter) =>
    ({
      ...node,
      id: pattern(node.id, rewriter, rewriter.rewrite),
      init: node.init && rewriter.rewrite(node.init),
    }) as AnyNode,
};

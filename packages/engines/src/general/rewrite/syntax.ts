import type { AnyNode, MemberExpression } from "acorn";

export type NodeOf<Type extends AnyNode["type"]> = Extract<AnyNode, { type: Type }>;

/** A node that prints as the given code. */
export function verbatim(code: string): NodeOf<"Identifier"> {
  return { type: "Identifier", name: code, start: 0, end: 0 };
}

export function verbatimStatement(code: string): NodeOf<"ExpressionStatement"> {
  return { type: "ExpressionStatement", expression: verbatim(code), start: 0, end: 0 };
}

function isNode(value: unknown): value is AnyNode {
  return typeof (value as AnyNode | null | undefined)?.type === "string";
}

/** A copy of a node with each child replaced. */
export function mapChildren<Parent extends AnyNode>(node: Parent, replace: (child: AnyNode) => AnyNode): Parent {
  const visit = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(visit);
    return isNode(value) ? replace(value) : value;
  };
  return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, visit(value)])) as unknown as Parent;
}

/** Whether a node can be evaluated again, and changes nothing. */
export function isAtom(node: AnyNode): boolean {
  return ["Identifier", "ThisExpression", "Super"].includes(node.type) || (node.type === "Literal" && !node.regex);
}

export function isNumberLiteral(node: AnyNode): boolean {
  if (node.type === "UnaryExpression" && node.operator === "-") return isNumberLiteral(node.argument);
  return node.type === "Literal" && typeof node.value === "number";
}

export const orderings: ReadonlySet<string> = new Set(["<", "<=", ">", ">="]);
const predicates = new Set([...orderings, "==", "!=", "===", "!==", "in", "instanceof"]);

/** Whether the syntax alone shows that a value is a boolean. */
export function isBoolean(node: AnyNode): boolean {
  switch (node.type) {
    case "Literal":
      return typeof node.value === "boolean";
    case "UnaryExpression":
      return node.operator === "!";
    case "BinaryExpression":
      return predicates.has(node.operator);
    case "LogicalExpression":
      return isBoolean(node.left) && isBoolean(node.right);
    default:
      return false;
  }
}

/** The name in `object.name` or `object["name"]`. */
export function propertyName({ property, computed }: MemberExpression): string | undefined {
  if (!computed) return property.type === "Identifier" ? property.name : undefined;
  return property.type === "Literal" && typeof property.value === "string" ? property.value : undefined;
}

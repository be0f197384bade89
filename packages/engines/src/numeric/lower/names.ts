import type { AnyNode, Node, Pattern } from "acorn";
import { full } from "acorn-walk";

const mentioned = new WeakMap<Node, Set<string>>();

/** Every name that some code reads, assigns or declares, and those of the keywords `this`, `yield` and `function` that it has. */
export function namesIn(root: Node): ReadonlySet<string> {
  if (!mentioned.has(root)) {
    const names = new Set<string>();
    full(root, (visited) => {
      const node = visited as AnyNode;
      if (node.type === "Identifier") names.add(node.name);
      else if (node.type === "ThisExpression" || node.type === "Super") names.add("this");
      else if (node.type === "YieldExpression") names.add("yield");
      else if (node.type.includes("Function")) names.add("function");
    });
    mentioned.set(root, names);
  }
  return mentioned.get(root)!;
}

export function namesDeclaredBy(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "AssignmentPattern":
      return namesDeclaredBy(pattern.left);
    case "RestElement":
      return namesDeclaredBy(pattern.argument);
    case "ArrayPattern":
      return pattern.elements.flatMap(namesDeclaredBy);
    case "ObjectPattern":
      return pattern.properties.flatMap((part) => namesDeclaredBy(part.type === "Property" ? part.value : part));
    default:
      return [];
  }
}

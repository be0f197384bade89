import type { AnyNode, Node } from "acorn";
import { full } from "acorn-walk";

/** Whether an expression or a statement is one of Istanbul's, such as `cov_1x2y().b[0][1]++`. */
function isCounter(node: AnyNode): boolean {
  if (node.type === "ExpressionStatement") return isCounter(node.expression);
  if (node.type !== "UpdateExpression") return false;
  let root: AnyNode = node.argument;
  while (root.type === "MemberExpression") root = root.object;
  return root.type === "CallExpression" && root.callee.type === "Identifier" && /^cov_\w+$/.test(root.callee.name);
}

/** Takes out what Istanbul, the coverage tool of Jest and nyc, adds to a function. To the compiler it is outside state. */
export function dropCoverageCounters(root: Node): void {
  full(root, (visited) => {
    const node = visited as AnyNode;
    if (node.type === "BlockStatement") node.body = node.body.filter((part) => !isCounter(part));
    else if (node.type === "SwitchCase") node.consequent = node.consequent.filter((part) => !isCounter(part));
    else if (node.type === "SequenceExpression" && node.expressions.some(isCounter)) {
      const kept = node.expressions.filter((part) => !isCounter(part));
      if (kept.length > 1) node.expressions = kept;
      else Object.assign(node, kept[0]);
    }
  });
}

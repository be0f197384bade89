import type { AnyNode, Node } from "acorn";
import { kinksIn } from "../../source/kinks.ts";
import type { Rewriter, Rules } from "./rewriter.ts";
import { isBoolean, isNumberLiteral, type NodeOf, orderings } from "./syntax.ts";

const arithmetic: Readonly<Record<string, string>> = {
  "+": "$$add",
  "-": "$$subtract",
  "*": "$$multiply",
  "/": "$$divide",
  "%": "$$remainder",
  "**": "$$power",
};

/** The test that lets plain numbers take the operator itself. A literal needs none. */
export function arePlain(names: readonly string[]): string {
  const unknown = names.filter((name) => !/^\(-?[\d.]+\)$/.test(name));
  return unknown.map((name) => `typeof ${name} === "number"`).join(" && ") || "true";
}

/** An arithmetic or bitwise operator, on two names that may be evaluated many times. */
export function calculation(operator: string, a: string, b: string, node: Node, rewriter: Rewriter): string {
  const helper = arithmetic[operator];
  const needsLocation = helper === undefined || ["+", "/", "%"].includes(operator);
  const location = needsLocation ? rewriter.location(node) : undefined;
  const tracked = helper
    ? `${helper}(${a}, ${b}${needsLocation ? `, ${location}` : ""})`
    : `$$truncate(${a}, ${location}) ${operator} $$truncate(${b}, ${location})`;
  return `(${arePlain([a, b])} ? ${a} ${operator} ${b} : ${tracked})`;
}

/** `<`, `<=`, `>` or `>=`. At a kink, both outcomes are known to give the same result where the operands are equal. */
function ordering(node: NodeOf<"BinaryExpression">, rewriter: Rewriter): string {
  const isKink = kinksIn(rewriter.source).has(node);
  const { steps, names } = rewriter.operands([node.left, node.right]);
  const [a, b] = names;
  const order = `${isKink ? "$$orderAtKink" : "$$order"}(${a}, ${b}, ${rewriter.location(node)})`;
  return `(${steps}${arePlain(names)} ? ${a} ${node.operator} ${b} : ${order} ${node.operator} 0)`;
}

/** Whether a name's value is truthy. */
export function truth(name: string, node: Node, rewriter: Rewriter): string {
  return `(typeof ${name} === "object" ? $$isTruthy(${name}, ${rewriter.location(node)}) : ${name})`;
}

/** The code of an expression of which only the truth matters. */
export function condition(node: AnyNode, rewriter: Rewriter): string {
  if (node.type === "LogicalExpression" && node.operator !== "??") {
    return `(${condition(node.left, rewriter)} ${node.operator} ${condition(node.right, rewriter)})`;
  }
  if (isBoolean(node) || node.type === "Literal") return rewriter.code(node);
  const { steps, names } = rewriter.operands([node]);
  return `(${steps}${truth(names[0]!, node, rewriter)})`;
}

/** The code of an expression that is matched or printed as it is, so that it must not be tracked. */
export function untracked(node: AnyNode, rewriter: Rewriter, use: "key" | "text" | "case" | "length"): string {
  if (node.type === "Literal" || isBoolean(node)) return rewriter.code(node);
  const { steps, names } = rewriter.operands([node]);
  const [name] = names;
  return `(${steps}typeof ${name} === "object" ? $$untracked(${name}, "${use}", ${rewriter.location(node)}) : ${name})`;
}

/** Whether an operand makes an equality come out the same for every number. */
function equalsNoNumber(node: AnyNode, isStrict: boolean, rewriter: Rewriter): boolean {
  if (node.type === "UnaryExpression" && (node.operator === "void" || node.operator === "typeof")) {
    return isStrict || node.operator === "void";
  }
  const known = node.type === "Literal" ? node : rewriter.outerValue(node);
  if (known === undefined) return false;
  return isStrict ? typeof known.value !== "number" : known.value === null || known.value === undefined;
}

function equality(node: NodeOf<"BinaryExpression">, rewriter: Rewriter): string | undefined {
  const { operator, left, right } = node;
  const isStrict = operator.length === 3;
  if ([left, right].some((operand) => equalsNoNumber(operand, isStrict, rewriter))) return undefined;
  const { steps, names } = rewriter.operands([left, right]);
  const [a, b] = names;
  const tracked = `${isStrict ? "$$equal" : "$$looselyEqual"}(${a}, ${b}, ${rewriter.location(node)})`;
  const negation = operator.startsWith("!") ? "!" : "";
  return `${steps}typeof ${a} === "object" || typeof ${b} === "object" ? ${negation}${tracked} : ${a} ${operator} ${b}`;
}

export const operatorRules: Rules = {
  BinaryExpression(node, rewriter) {
    const { operator, left, right } = node;
    if (orderings.has(operator)) return ordering(node, rewriter);
    if (operator.includes("=")) return equality(node, rewriter);
    if (operator === "instanceof") return `$$plain(${rewriter.code(left)}) instanceof ${rewriter.code(right)}`;
    if (operator === "in") {
      const key = left.type === "PrivateIdentifier" ? rewriter.privateKey(left) : untracked(left, rewriter, "key");
      return `${key} in $$plain(${rewriter.code(right)})`;
    }
    const { steps, names } = rewriter.operands([left, right]);
    return steps + calculation(operator, names[0]!, names[1]!, node, rewriter);
  },

  LogicalExpression(node, rewriter) {
    if (node.operator === "??" || isBoolean(node.left)) {
      return `${rewriter.code(node.left)} ${node.operator} ${rewriter.code(node.right)}`;
    }
    const { steps, names } = rewriter.operands([node.left]);
    const [left, right] = [names[0]!, rewriter.code(node.right)];
    const branches = node.operator === "&&" ? `${right} : ${left}` : `${left} : ${right}`;
    return `${steps}${truth(left, node.left, rewriter)} ? ${branches}`;
  },

  UnaryExpression(node, rewriter) {
    const { operator, argument } = node;
    if (operator === "void" || isNumberLiteral(node)) return undefined;
    if (operator === "!") return `!${condition(argument, rewriter)}`;
    if (operator === "delete") return deletion(argument, rewriter);
    if (operator === "typeof") {
      const isUndeclared = rewriter.variables.isFree(argument) && rewriter.outerValue(argument) === undefined;
      return isUndeclared ? '"undefined"' : `typeof $$plain(${rewriter.code(argument)})`;
    }
    const { steps, names } = rewriter.operands([argument]);
    const [name] = names;
    const tracked = {
      "+": () => `$$toScalar(${name})`,
      "-": () => `$$multiply(${name}, -1)`,
      "~": () => `~$$truncate(${name}, ${rewriter.location(node)})`,
    }[operator]();
    return `${steps}typeof ${name} === "object" ? ${tracked} : ${operator}${name}`;
  },

  TemplateLiteral(node, rewriter) {
    const parts = node.expressions.map(
      (part, i) => `\${${untracked(part, rewriter, "text")}}${node.quasis[i + 1]!.value.raw}`,
    );
    return `\`${node.quasis[0]!.value.raw}${parts.join("")}\``;
  },
};

function deletion(target: AnyNode, rewriter: Rewriter): string {
  if (target.type !== "MemberExpression") return rewriter.refuse("`delete` is given no plain property", target);
  const key = target.computed
    ? `[${untracked(target.property, rewriter, "key")}]`
    : `.${rewriter.code(target.property)}`;
  return `$$tracker.at = ${rewriter.location(target)}, delete ${rewriter.code(target.object)}${key}`;
}

import type { AnyNode } from "acorn";
import { generate } from "astring";
import {
  constantPolynomial,
  factorsOf,
  type Polynomial,
  plus,
  times,
  unknownPolynomial,
} from "../../source/polynomial.ts";
import { isNumberLiteral, type NodeOf, orderings } from "./syntax.ts";

const MOST_TERMS = 64;

/** A variable, or a property reached without a call. */
function isPlace(node: AnyNode): boolean {
  if (node.type !== "MemberExpression") return node.type === "Identifier" || node.type === "ThisExpression";
  return (
    isPlace(node.object) &&
    (!node.computed || node.property.type === "Literal" || polynomialOf(node.property) !== undefined)
  );
}

/** An expression as a polynomial in the places that it reads, if it is one. */
function polynomialOf(node: AnyNode): Polynomial | undefined {
  if (node.type === "Literal") return typeof node.value === "number" ? constantPolynomial(node.value) : undefined;
  if (isPlace(node)) return unknownPolynomial(generate(node));
  if (node.type === "UnaryExpression" && node.operator === "-") {
    const negated = polynomialOf(node.argument);
    return negated && plus(constantPolynomial(0), negated, -1);
  }
  return node.type === "BinaryExpression" ? combine(node.operator, node.left, node.right) : undefined;
}

function combine(operator: string, left: AnyNode, right: AnyNode): Polynomial | undefined {
  const [a, b] = [polynomialOf(left), polynomialOf(right)];
  if (a === undefined || b === undefined || a.size * b.size > MOST_TERMS) return undefined;
  if (operator === "+" || operator === "-") return plus(a, b, operator === "+" ? 1 : -1);
  if (operator === "*") return times(a, b);
  if (operator === "**" && b.size === 1 && b.get("") === 2) return times(a, a);
  // A divisor that varies could vanish along with the test, as in `x > 0 ? x / total : 0`.
  return operator === "/" && isNumberLiteral(right) && b.has("")
    ? times(a, constantPolynomial(1 / b.get("")!))
    : undefined;
}

/** Whether `jump` is zero wherever `gap` is: solves gap = 0 for a place in which it is linear, and substitutes. */
function vanishesAtRoot(jump: Polynomial, gap: Polynomial): boolean {
  const terms = [...gap.keys()];
  const unknown = terms.find(
    (term) =>
      factorsOf(term).length === 1 && terms.every((other) => other === term || !factorsOf(other).includes(term)),
  );
  if (unknown === undefined) return jump.size === 0 || plus(jump, gap, 1).size === 0 || plus(jump, gap, -1).size === 0;
  const solution = plus(unknownPolynomial(unknown), gap, -1 / gap.get(unknown)!);
  let rest = constantPolynomial(0);
  for (const [term, coefficient] of jump) {
    const factors = factorsOf(term).map(
      (factor): Polynomial => (factor === unknown ? solution : unknownPolynomial(factor)),
    );
    rest = plus(rest, factors.reduce(times, constantPolynomial(1)), coefficient);
  }
  return rest.size === 0;
}

/** A statement that gives `value` to a place, or returns it. */
interface Effect {
  readonly target: AnyNode | undefined;
  readonly value: Polynomial;
}

function effectOf(statement: AnyNode): Effect | undefined {
  if (statement.type === "ReturnStatement") {
    const value = statement.argument && polynomialOf(statement.argument);
    return value ? { target: undefined, value } : undefined;
  }
  const node = statement.type === "ExpressionStatement" ? statement.expression : statement;
  if (node.type !== "AssignmentExpression" || !isPlace(node.left)) return undefined;
  const value =
    node.operator === "=" ? polynomialOf(node.right) : combine(node.operator.slice(0, -1), node.left, node.right);
  return value && { target: node.left, value };
}

function statementsOf(node: AnyNode | null | undefined): AnyNode[] {
  if (!node) return [];
  return node.type === "BlockStatement" ? node.body.flatMap(statementsOf) : [node];
}

/** The differences between what two branches leave behind; `undefined` stands for one that is not known. */
function jumpsBetween(branches: (Effect | undefined)[][]): (Polynomial | undefined)[] {
  const [[one], [other]] = branches as [(Effect | undefined)[], (Effect | undefined)[]];
  if (one && other && branches.every(({ length }) => length === 1)) {
    const [first, second] = [one, other].map(({ target }) => target && generate(target));
    if (first === second) return [plus(one.value, other.value, -1)];
  }
  return branches.flat().map((effect) => effect?.target && plus(effect.value, polynomialOf(effect.target)!, -1));
}

/**
 * Whether the two sides of a branch provably agree where its test is on the point of changing, so that the branch
 * bends the result and does not break it: `a > b ? a : b`, `if (w < 0) w = 0`, `if (x > 0) cost += h * x`.
 * `next` is the statement after it, which is the other side of an `if` that returns.
 */
export function isKink(node: NodeOf<"IfStatement" | "ConditionalExpression">, next?: AnyNode): boolean {
  const { test, consequent, alternate } = node;
  const gap = test.type === "BinaryExpression" && orderings.has(test.operator) && combine("-", test.left, test.right);
  if (!gap) return false;
  const taken = statementsOf(consequent);
  const otherwise = statementsOf(alternate ?? (taken[0]?.type === "ReturnStatement" ? next : undefined));
  const jumps =
    node.type === "ConditionalExpression"
      ? [combine("-", consequent, alternate!)]
      : jumpsBetween([taken.map(effectOf), otherwise.map(effectOf)]);
  return jumps.every((jump) => jump !== undefined && vanishesAtRoot(jump, gap));
}

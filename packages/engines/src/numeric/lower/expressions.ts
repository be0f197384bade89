import type * as ast from "acorn";
import { callArrayMethod, constructArray, constructTypedArray } from "./arrays.ts";
import { callFunction } from "./built-ins.ts";
import { mapOptions, newList, newRecord, type Reference, read, readCell, referenceTo, write } from "./cell.ts";
import type { Context } from "./context.ts";
import { callRandom } from "./draws.ts";
import { join } from "./join.ts";
import { entriesOf, isArray, itemsOf, memberToWrite, readMember } from "./members.ts";
import { applyBinary, applyUnary, toNumber, toTest } from "./operators.ts";
import { destructure, keyOf } from "./patterns.ts";
import { findVariable } from "./scope.ts";
import { constant, hole, isNullish, isPrimitive, nothing, type Scope, scalar, type Value } from "./value.ts";

type Operand = ast.Expression | ast.Super | ast.PrivateIdentifier;

/** Writes the code of an expression, and says what is known of its value. */
export function evaluate(context: Context, scope: Scope, node: Operand): Value {
  return context.at(scope.source, node, () => valueOfNode(context, scope, node));
}

function valueOfNode(context: Context, scope: Scope, node: Operand): Value {
  const value = (inner: Operand) => evaluate(context, scope, inner);
  switch (node.type) {
    case "Literal":
      return node.regex || node.bigint ? context.refuse("it has a literal that is no number") : constant(node.value);
    case "TemplateLiteral": {
      const parts = node.expressions.map((part) => textOf(context, value(part)));
      return constant(node.quasis.map((text, i) => text.value.cooked + (parts[i] ?? "")).join(""));
    }
    case "Identifier":
      return readCell(context, findVariable(context, scope, node.name));
    case "ThisExpression":
      return readCell(context, findVariable(context, scope, "this"));
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return { kind: "closure", node, scope };
    case "ArrayExpression":
      return newList(context, evaluateAll(context, scope, node.elements));
    case "ObjectExpression":
      return newRecord(
        context,
        node.properties.flatMap((property) => evaluateProperty(context, scope, property)),
      );
    case "MemberExpression":
      return readMember(context, value(node.object), memberKey(context, scope, node));
    case "SequenceExpression":
      return node.expressions.map(value).at(-1)!;
    case "UnaryExpression":
      return applyUnary(context, node.operator, value(node.argument));
    case "BinaryExpression":
      return applyBinary(context, node.operator, value(node.left), value(node.right));
    case "LogicalExpression":
      return shortCircuit(context, node.operator, value(node.left), () => value(node.right));
    case "ConditionalExpression": {
      const test = toTest(context, value(node.test));
      return join(context, (arrive) =>
        context.code.branch(
          test,
          () => arrive(value(node.consequent)),
          () => arrive(value(node.alternate)),
        ),
      );
    }
    case "AssignmentExpression":
      return evaluateAssignment(context, scope, node);
    case "UpdateExpression": {
      const reference = referenceOf(context, scope, node.argument);
      const before = scalar(toNumber(context, read(context, reference)));
      const after = applyBinary(context, node.operator === "++" ? "+" : "-", before, constant(1));
      write(context, reference, after);
      return node.prefix ? after : before;
    }
    case "CallExpression":
      return evaluateCall(context, scope, node);
    case "NewExpression": {
      const [maker, args] = [value(node.callee), evaluateAll(context, scope, node.arguments)];
      if (maker.kind === "constant" && maker.value === Array) return constructArray(context, args);
      if (maker.kind === "constant" && maker.value === Float64Array) return constructTypedArray(context, args);
      return context.refuse("it makes an instance of a class");
    }
    default:
      return context.refuse(`it has a ${node.type}`);
  }
}

function textOf(context: Context, value: Value): string {
  return isPrimitive(value) ? String(value.value) : context.refuse("a text is not fixed");
}

function evaluateAll(context: Context, scope: Scope, nodes: ast.ArrayExpression["elements"]): Value[] {
  return nodes.flatMap((node) => {
    if (node === null) context.refuse("an array has holes");
    if (node.type !== "SpreadElement") return [evaluate(context, scope, node)];
    return itemsOf(context, evaluate(context, scope, node.argument)).map((item) => (item === hole ? nothing : item));
  });
}

function evaluateProperty(context: Context, scope: Scope, node: ast.Property | ast.SpreadElement): [string, Value][] {
  if (node.type === "SpreadElement") return entriesOf(context, evaluate(context, scope, node.argument));
  const name = textOf(
    context,
    keyOf(node, (key) => evaluate(context, scope, key)),
  );
  if (node.kind !== "init" || name === "__proto__") context.refuse("a record has a getter, a setter or a prototype");
  return [[name, evaluate(context, scope, node.value)]];
}

function memberKey(context: Context, scope: Scope, { computed, property }: ast.MemberExpression): Value {
  return !computed && property.type === "Identifier" ? constant(property.name) : evaluate(context, scope, property);
}

function shortCircuit(context: Context, operator: ast.LogicalOperator, left: Value, right: () => Value): Value {
  const asked = operator === "??" ? mapOptions(context, left, (option) => constant(isNullish(option))) : left;
  const test = toTest(context, asked);
  // Where a boolean decides the result, its value is known.
  const decided =
    left.kind === "scalar" && left.type === "boolean" && operator !== "??" ? constant(operator === "||") : left;
  return join(context, (arrive) => {
    const [goOn, stop] = [() => arrive(right()), () => arrive(decided)];
    context.code.branch(test, operator === "||" ? stop : goOn, operator === "||" ? goOn : stop);
  });
}

function referenceOf(context: Context, scope: Scope, node: ast.Expression | ast.Pattern): Reference {
  if (node.type === "Identifier") return referenceTo(findVariable(context, scope, node.name));
  if (node.type !== "MemberExpression") context.refuse(`it assigns to a ${node.type}`);
  return memberToWrite(context, evaluate(context, scope, node.object), memberKey(context, scope, node));
}

/** Assigns to variables that are already declared, or to members. */
export function assignPattern(context: Context, scope: Scope, pattern: ast.Pattern, value: Value): void {
  destructure(context, pattern, value, {
    evaluate: (node) => evaluate(context, scope, node),
    bind: (target, part) => write(context, referenceOf(context, scope, target), part),
  });
}

function evaluateAssignment(
  context: Context,
  scope: Scope,
  { left, operator, right }: ast.AssignmentExpression,
): Value {
  if (left.type === "ArrayPattern" || left.type === "ObjectPattern") {
    const whole = evaluate(context, scope, right);
    assignPattern(context, scope, left, whole);
    return whole;
  }
  const reference = referenceOf(context, scope, left);
  const store = (value: Value) => {
    write(context, reference, value);
    return value;
  };
  if (operator === "=") return store(evaluate(context, scope, right));
  const [applied, before] = [operator.slice(0, -1), read(context, reference)];
  if (applied === "&&" || applied === "||" || applied === "??") {
    return shortCircuit(context, applied, before, () => store(evaluate(context, scope, right)));
  }
  return store(applyBinary(context, applied as ast.BinaryOperator, before, evaluate(context, scope, right)));
}

function evaluateCall(context: Context, scope: Scope, { callee, arguments: nodes }: ast.CallExpression): Value {
  const args = () => evaluateAll(context, scope, nodes);
  if (callee.type !== "MemberExpression")
    return callFunction(context, evaluate(context, scope, callee), nothing, args());
  const [receiver, key] = [evaluate(context, scope, callee.object), memberKey(context, scope, callee)];
  if (receiver.kind === "stream") return callRandom(context, receiver, textOf(context, key), args());
  const name = key.kind === "constant" ? key.value : undefined;
  if (isArray(receiver) && typeof name === "string") return callArrayMethod(context, receiver, name, args());
  return callFunction(context, readMember(context, receiver, key), receiver, args());
}

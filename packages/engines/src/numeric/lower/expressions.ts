import type * as ast from "acorn";
import { type Callee, functionCallee, methodCallee } from "./calls.ts";
import { type Reference, readCell, referenceAmong } from "./cell.ts";
import { mapOptions } from "./choice.ts";
import type { Context } from "./context.ts";
import { lowerThrow, onlyThrows } from "./exceptions.ts";
import { construct, isInstance, privateName, superMember } from "./instances.ts";
import { collect, iterate } from "./iteration.ts";
import { join } from "./join.ts";
import { addItem, newList } from "./lists.ts";
import { entriesOf, getterField, isFixedArray, itemsOf, memberToWrite, present, readMember } from "./members.ts";
import { applyBinary, applyUnary, toNumber, toTest } from "./operators.ts";
import { destructure, keyOf } from "./patterns.ts";
import { newRecord } from "./records.ts";
import { enclosing, findVariable } from "./scope.ts";
import { concatenate } from "./texts.ts";
import { constant, hole, isNullish, isPrimitive, nothing, type Scope, scalar, type Value } from "./value.ts";

type Operand = ast.Expression | ast.Super | ast.PrivateIdentifier;

/** Within an optional chain: ends the chain if this value is missing. */
type Guard = (value: Value) => void;

/** Writes the code of an expression, and says what is known of its value. */
export function evaluate(context: Context, scope: Scope, node: Operand, guard?: Guard): Value {
  return context.at(scope.source, node, () => valueOfNode(context, scope, node, guard));
}

function valueOfNode(context: Context, scope: Scope, node: Operand, guard: Guard | undefined): Value {
  const { code } = context;
  const value = (inner: Operand) => evaluate(context, scope, inner);
  switch (node.type) {
    case "Literal":
      return node.regex || node.bigint ? context.refuse("it has a literal that is no number") : constant(node.value);
    case "TemplateLiteral": {
      const parts = node.quasis.flatMap((text, i) => [
        constant(text.value.cooked),
        ...node.expressions.slice(i, i + 1).map(value),
      ]);
      return concatenate(context, parts);
    }
    case "Identifier":
      return readCell(context, findVariable(context, scope, node.name));
    case "ThisExpression":
      return readCell(context, findVariable(context, scope, "this"));
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return { kind: "closure", node, scope };
    case "ArrayExpression": {
      const items = evaluateAll(context, scope, node.elements);
      return Array.isArray(items) ? newList(context, items) : items;
    }
    case "ObjectExpression": {
      const entries = node.properties.flatMap((property) => evaluateProperty(context, scope, property));
      return newRecord(context, entries);
    }
    case "NewExpression": {
      const [maker, args] = [value(node.callee), fixed(context, evaluateAll(context, scope, node.arguments))];
      return construct(context, maker, args, (inner, field) => evaluate(context, inner, field));
    }
    case "MemberExpression":
      if (node.object.type === "Super") return superMember(context, scope, keyIn(context, scope, node)).value;
      return readMember(context, ...ownerAndKey(context, scope, node, guard));
    case "CallExpression":
      return evaluateCall(context, scope, node, guard);
    case "YieldExpression": {
      const [pause, given] = [enclosing(scope, "pause")!, node.argument ? value(node.argument) : nothing];
      return node.delegate ? iterate(context, given, pause) : pause(given);
    }
    case "ChainExpression":
      return evaluateChain(context, scope, node);
    case "SequenceExpression":
      return node.expressions.map(value).at(-1)!;
    case "UnaryExpression":
      return applyUnary(context, node.operator, value(node.argument));
    case "BinaryExpression":
      if (node.operator === "instanceof") return isInstance(context, value(node.left), value(node.right));
      return applyBinary(context, node.operator, value(node.left), value(node.right));
    case "LogicalExpression":
      return shortCircuit(context, node.operator, value(node.left), () => value(node.right));
    case "ConditionalExpression": {
      const test = toTest(context, value(node.test));
      return join(context, (arrive) => {
        const side = (inner: Operand) => () => arrive(value(inner));
        code.branch(test, side(node.consequent), side(node.alternate));
      });
    }
    case "AssignmentExpression":
      return evaluateAssignment(context, scope, node);
    case "UpdateExpression": {
      const reference = referenceOf(context, scope, node.argument);
      const before = scalar(toNumber(context, reference.read()));
      const after = applyBinary(context, node.operator === "++" ? "+" : "-", before, constant(1));
      reference.write(after);
      return node.prefix ? after : before;
    }
    default:
      return context.refuse(`it has a ${node.type}`);
  }
}

function evaluateCall(context: Context, scope: Scope, node: ast.CallExpression, guard: Guard | undefined): Value {
  const callee = calleeOf(context, scope, node.callee, guard);
  if (node.optional && callee.value !== undefined) guard!(callee.value);
  if (!context.onThrow && callee.value?.kind === "constant" && onlyThrows(context, callee.value.value))
    lowerThrow(context, () => nothing);
  const args = evaluateAll(context, scope, node.arguments);
  return Array.isArray(args) || !callee.spread ? callee.call(fixed(context, args)) : callee.spread(args);
}

/** The values of a list of expressions, or an array of them where a spread leaves their number open. */
function evaluateAll(context: Context, scope: Scope, nodes: ast.ArrayExpression["elements"]): Value[] | Value {
  const values: Value[] = [];
  let array: Value | undefined;
  for (const node of nodes) {
    if (node === null) context.refuse("an array has holes");
    const value = evaluate(context, scope, node.type === "SpreadElement" ? node.argument : node);
    if (node.type !== "SpreadElement") array ? addItem(context, array, "back", value) : values.push(value);
    else if (array === undefined && isFixedArray(context, value))
      for (const item of itemsOf(context, value)) values.push(item === hole ? nothing : item);
    else array = context.at(scope.source, node, () => collect(context, value, array ?? newList(context, values)));
  }
  return array ?? values;
}

function fixed(context: Context, args: Value[] | Value): Value[] {
  return Array.isArray(args) ? args : itemsOf(context, args);
}

function evaluateProperty(context: Context, scope: Scope, node: ast.Property | ast.SpreadElement): [string, Value][] {
  if (node.type === "SpreadElement") return entriesOf(context, evaluate(context, scope, node.argument));
  const key = keyOf(node, (computed) => evaluate(context, scope, computed));
  if (!isPrimitive(key)) context.refuse("the name of a field is not fixed");
  if (node.kind === "set" || key.value === "__proto__") context.refuse("a record has a setter or a prototype");
  return [
    [node.kind === "get" ? getterField(String(key.value)) : String(key.value), evaluate(context, scope, node.value)],
  ];
}

function ownerAndKey(context: Context, scope: Scope, node: ast.MemberExpression, guard?: Guard): [Value, Value] {
  const owner = evaluate(context, scope, node.object, guard);
  if (node.optional) guard!(owner);
  return [owner, keyIn(context, scope, node)];
}

function keyIn(context: Context, scope: Scope, { property, computed }: ast.MemberExpression): Value {
  if (property.type === "PrivateIdentifier") return constant(privateName(property));
  return !computed && property.type === "Identifier" ? constant(property.name) : evaluate(context, scope, property);
}

function calleeOf(context: Context, scope: Scope, node: Operand, guard: Guard | undefined): Callee {
  if (node.type === "Super") {
    const callSuper = enclosing(scope, "callSuper") ?? context.refuse("it calls super from a stored function");
    return { call: (args) => callSuper(args) ?? readCell(context, findVariable(context, scope, "this")) };
  }
  if (node.type !== "MemberExpression") return functionCallee(context, evaluate(context, scope, node, guard), nothing);
  if (node.object.type !== "Super") return methodCallee(context, ...ownerAndKey(context, scope, node, guard));
  const { value, self } = superMember(context, scope, keyIn(context, scope, node));
  return functionCallee(context, value, self);
}

function isMissing(context: Context, value: Value): Value {
  return mapOptions(context, value, (option) => constant(isNullish(option)));
}

function evaluateChain(context: Context, scope: Scope, { expression }: ast.ChainExpression): Value {
  const { code } = context;
  return join(context, (arrive) =>
    code.block((end) => {
      const guard: Guard = (value) =>
        code.branch(toTest(context, isMissing(context, value)), () => {
          arrive(nothing);
          code.exit(end);
        });
      arrive(evaluate(context, scope, expression, guard));
    }),
  );
}

function shortCircuit(context: Context, operator: ast.LogicalOperator, left: Value, right: () => Value): Value {
  const test = toTest(context, operator === "??" ? isMissing(context, left) : left);
  return join(context, (arrive) => {
    const goOn = () => arrive(right());
    const stop = () => {
      // Where the left side decides the result, something is known of it.
      if (operator === "??") arrive(present(context, left));
      else arrive(left.kind === "scalar" && left.type === "boolean" ? constant(operator === "||") : left);
    };
    context.code.branch(test, operator === "||" ? stop : goOn, operator === "||" ? goOn : stop);
  });
}

function referenceOf(context: Context, scope: Scope, node: ast.Expression | ast.Pattern): Reference {
  if (node.type === "Identifier") return referenceAmong(context, [findVariable(context, scope, node.name)]);
  if (node.type !== "MemberExpression") context.refuse(`it assigns to a ${node.type}`);
  return memberToWrite(context, ...ownerAndKey(context, scope, node));
}

/** Assigns to variables that are already declared, or to members. */
export function assignPattern(context: Context, scope: Scope, pattern: ast.Pattern, value: Value): void {
  destructure(context, pattern, value, {
    evaluate: (node) => evaluate(context, scope, node),
    bind: (target, part) => referenceOf(context, scope, target).write(part),
  });
}

function evaluateAssignment(context: Context, scope: Scope, node: ast.AssignmentExpression): Value {
  const { left, operator } = node;
  const right = () => evaluate(context, scope, node.right);
  if (left.type === "ArrayPattern" || left.type === "ObjectPattern") {
    const whole = right();
    assignPattern(context, scope, left, whole);
    return whole;
  }
  const reference = referenceOf(context, scope, left);
  const store = (value: Value) => {
    reference.write(value);
    return value;
  };
  if (operator === "=") return store(right());
  const [applied, before] = [operator.slice(0, -1), reference.read()];
  if (applied === "&&" || applied === "||" || applied === "??")
    return shortCircuit(context, applied, before, () => store(right()));
  return store(applyBinary(context, applied as ast.BinaryOperator, before, right()));
}

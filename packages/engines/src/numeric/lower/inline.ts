import type { Node, VariableDeclaration } from "acorn";
import { recursive } from "acorn-walk";
import type { Context } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { join } from "./join.ts";
import { newList } from "./lists.ts";
import { declare, innerScope } from "./scope.ts";
import { declarePattern, lowerBody } from "./statements.ts";
import { type Closure, type FunctionNode, nothing, readOnly, type Scope, type Value } from "./value.ts";

const DEEPEST_CALL = 24;

/** Writes the body of one of the user's functions in place of a call. */
export function inline(context: Context, callee: Value, receiver: Value, args: readonly Value[]): Value {
  const { node, scope: around } = closureOf(context, callee);
  if (node.async || node.generator) context.refuse("it calls an asynchronous function or a generator");
  if (context.depth === DEEPEST_CALL) context.refuse("it calls itself");
  const scope = innerScope(around);
  if (node.type !== "ArrowFunctionExpression") scope.cells.set("this", readOnly(receiver));
  if (node.type === "FunctionExpression" && node.id) scope.cells.set(node.id.name, readOnly(callee));

  context.depth++;
  try {
    return context.at(scope.source, node, () => {
      declareVars(context, scope, node.body);
      for (const [position, parameter] of node.params.entries()) {
        if (parameter.type !== "RestElement") declarePattern(context, scope, parameter, args[position] ?? nothing);
        else declarePattern(context, scope, parameter.argument, newList(context, args.slice(position)));
      }
      return lowerFunctionBody(context, scope, node.body);
    });
  } finally {
    context.depth--;
  }
}

function closureOf(context: Context, callee: Value): Closure {
  if (callee.kind === "closure") return callee;
  if (callee.kind !== "constant" || typeof callee.value !== "function") context.refuse("what it calls is not fixed");
  const source = context.lessons.sourceOf(callee.value);
  if (source.node.type === "ClassExpression") context.refuse("it calls a class");
  return { kind: "closure", node: source.node as FunctionNode, scope: { source, parent: undefined, cells: new Map() } };
}

function declareVars(context: Context, scope: Scope, body: Node): void {
  recursive(body, undefined, {
    Function() {},
    Expression() {},
    VariableDeclaration({ kind, declarations }: VariableDeclaration) {
      for (const { id } of kind === "var" ? declarations : []) {
        if (id.type !== "Identifier") context.refuse("it takes a value apart with var");
        declare(context, scope, id, id.name, nothing);
      }
    },
  });
}

function lowerFunctionBody(context: Context, scope: Scope, body: FunctionNode["body"]): Value {
  if (body.type !== "BlockStatement") return evaluate(context, scope, body);
  const { code } = context;
  return join(context, (arrive) =>
    code.block((end) => {
      const leave = (value: Value) => {
        arrive(value);
        return code.exit(end);
      };
      lowerBody(context, scope, body.body, { leave, breaks: {}, continues: {} });
      arrive(nothing);
    }),
  );
}

import type { Node, VariableDeclaration } from "acorn";
import { recursive } from "acorn-walk";
import type { SourceFunction } from "../../source/source-function.ts";
import { readCell } from "./cell.ts";
import type { Context } from "./context.ts";
import { evaluate } from "./expressions.ts";
import { join } from "./join.ts";
import { newList } from "./lists.ts";
import { namesDeclaredBy, namesIn } from "./names.ts";
import { AROUND } from "./objects.ts";
import { declare, innerScope } from "./scope.ts";
import { declarePattern, lowerBody } from "./statements.ts";
import {
  type Closure,
  type FunctionNode,
  type Generator,
  nothing,
  type Powers,
  readOnly,
  type Scope,
  type Value,
} from "./value.ts";

/** Writes the body of one of the user's functions in place of a call. That of a generator waits until it is run. */
export function inline(
  context: Context,
  callee: Value,
  receiver: Value,
  args: readonly Value[],
  powers?: Powers,
): Value {
  const closure = closureOf(context, callee);
  const { node } = closure;
  if (node.async) context.refuse("it calls an asynchronous function");
  const bind = (scope: Scope) => {
    if (node.type !== "ArrowFunctionExpression") declare(context, scope, "this", receiver);
    if (node.type === "FunctionExpression" && node.id) declare(context, scope, node.id.name, callee);
    for (const [position, parameter] of node.params.entries()) {
      if (parameter.type !== "RestElement") declarePattern(context, scope, parameter, args[position] ?? nothing);
      else declarePattern(context, scope, parameter.argument, newList(context, args.slice(position)));
    }
  };
  if (!node.generator) return lowerFunction(context, closure, bind, powers);

  const bound = context.enter(closure.scope.source, node, () => {
    const scope = innerScope(context, closure.scope, context.origin.child("arguments"));
    bind(scope);
    const used = [...scope.cells].filter(([name]) => namesIn(node.body).has(name));
    return used.map(([name, cell]) => [name, readOnly(readCell(context, cell))] as const);
  });
  const fields = new Map([[AROUND, readOnly(closure)], ...bound]);
  const generator: Generator = context.born({ kind: "generator", node, fields }, context.origin.child(node));
  return context.settle(generator);
}

/** Writes the whole body of a generator, with `pause` for each `yield`. Gives what it returns. */
export function runGenerator(context: Context, { fields }: Generator, pause: NonNullable<Scope["pause"]>): Value {
  const closure = readCell(context, fields.get(AROUND)!);
  if (closure.kind !== "closure") return context.code.fail(context.refusal("it runs a generator before making it"));
  const bind = (scope: Scope) => {
    for (const [name, cell] of fields) if (name !== AROUND) declare(context, scope, name, readCell(context, cell));
  };
  return lowerFunction(context, closure, bind, { pause });
}

function lowerFunction(
  context: Context,
  { node, scope: around }: Closure,
  bind: (scope: Scope) => void,
  powers?: Powers,
): Value {
  return context.enter(around.source, node, () => {
    const scope = Object.assign(innerScope(context, around), powers);
    const vars = varsIn(node.body);
    for (const name of vars) declare(context, scope, name, nothing);
    bind(scope);
    return lowerFunctionBody(context, scope, node.body);
  });
}

function closureOf(context: Context, callee: Value): Closure {
  if (callee.kind === "closure") return callee;
  if (callee.kind !== "constant" || typeof callee.value !== "function") context.refuse("what it calls is not fixed");
  const source: SourceFunction = context.sourceOf(callee.value);
  if (source.node.type === "ClassExpression") context.refuse("it calls a class");
  return { kind: "closure", node: source.node as FunctionNode, scope: context.outermostScope(source) };
}

const declaredVars = new WeakMap<Node, string[]>();

function varsIn(body: Node): string[] {
  if (declaredVars.has(body)) return declaredVars.get(body)!;
  const names: string[] = [];
  recursive(body, undefined, {
    Function() {},
    Expression() {},
    VariableDeclaration({ kind, declarations }: VariableDeclaration) {
      if (kind === "var") names.push(...declarations.flatMap(({ id }) => namesDeclaredBy(id)));
    },
  });
  declaredVars.set(body, names);
  return names;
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

import type * as ast from "acorn";
import type { Label } from "../ir/statement.ts";
import { readCell, writeCell } from "./cell.ts";
import type { Context } from "./context.ts";
import { lowerCatch, lowerThrow } from "./exceptions.ts";
import { assignPattern, evaluate } from "./expressions.ts";
import { iterate } from "./iteration.ts";
import { join } from "./join.ts";
import { lowerLoop } from "./loops.ts";
import { keysOf } from "./members.ts";
import { namesDeclaredBy, namesIn } from "./names.ts";
import { applyBinary, toTest } from "./operators.ts";
import { destructure } from "./patterns.ts";
import { announce, declare, innerScope } from "./scope.ts";
import { areSame, constant, nothing, operandOf, type Scope, type Value } from "./value.ts";

type Jumps = Readonly<Record<string, () => never>>;

/** Where `return`, `break` and `continue` lead. The last two are found by their label, which may be `""`. */
export interface Targets {
  readonly leave: (value: Value) => never;
  readonly breaks: Jumps;
  readonly continues: Jumps;
}

type CountedLoop = ast.ForStatement | ast.WhileStatement | ast.DoWhileStatement;

export function lowerBody(context: Context, scope: Scope, body: readonly ast.Statement[], targets: Targets): void {
  for (const node of body) {
    if (node.type === "FunctionDeclaration") announce(scope, node.id.name);
    if (node.type !== "VariableDeclaration" || node.kind === "var") continue;
    for (const name of node.declarations.flatMap(({ id }) => namesDeclaredBy(id))) announce(scope, name);
  }
  for (const node of body) {
    if (node.type === "FunctionDeclaration") declare(context, scope, node.id.name, { kind: "closure", node, scope });
  }
  for (const node of body) lowerStatement(context, scope, node, targets);
}

export function declarePattern(context: Context, scope: Scope, pattern: ast.Pattern, value: Value): void {
  destructure(context, pattern, value, {
    evaluate: (node) => evaluate(context, scope, node),
    bind: (target, part) => declare(context, scope, (target as ast.Identifier).name, part),
  });
}

function lowerStatement(context: Context, scope: Scope, node: ast.Statement, targets: Targets, name = ""): void {
  const { code } = context;
  const lower = (inner: ast.Statement | null | undefined) => inner && lowerStatement(context, scope, inner, targets);
  context.at(scope.source, node, () => {
    switch (node.type) {
      case "EmptyStatement":
      case "FunctionDeclaration":
        return;
      case "ExpressionStatement":
        return evaluate(context, scope, node.expression);
      case "VariableDeclaration":
        for (const { id, init } of node.declarations) {
          if (init || node.kind !== "var")
            bind(context, scope, node, id, init ? evaluate(context, scope, init) : nothing);
        }
        return;
      case "BlockStatement":
        return lowerBody(context, innerScope(context, scope), node.body, targets);
      case "IfStatement": {
        const test = toTest(context, evaluate(context, scope, node.test));
        return code.branch(
          test,
          () => lower(node.consequent),
          () => lower(node.alternate),
        );
      }
      case "ForStatement":
      case "WhileStatement":
      case "DoWhileStatement":
        return lowerCountedLoop(context, scope, node, targets, name);
      case "ForOfStatement":
      case "ForInStatement": {
        const right = evaluate(context, scope, node.right);
        const items = node.type === "ForOfStatement" ? right : constant(keysOf(context, right));
        return iterate(context, items, (item, end) => {
          const { left } = node;
          const inner = innerScope(context, scope);
          if (left.type === "VariableDeclaration") bind(context, inner, left, left.declarations[0]!.id, item);
          else assignPattern(context, inner, left, item);
          lowerRound(context, inner, node.body, targets, name, end);
        });
      }
      case "SwitchStatement":
        return lowerSwitch(context, scope, node, targets);
      case "LabeledStatement":
        return code.block((end) => {
          const breaks = { ...targets.breaks, [node.label.name]: () => code.exit(end) };
          lowerStatement(context, scope, node.body, { ...targets, breaks }, node.label.name);
        });
      case "BreakStatement":
      case "ContinueStatement": {
        const jump = (node.type === "BreakStatement" ? targets.breaks : targets.continues)[node.label?.name ?? ""];
        return jump ? jump() : context.refuse("a loop has several labels");
      }
      case "ReturnStatement":
        return targets.leave(node.argument ? evaluate(context, scope, node.argument) : nothing);
      case "ThrowStatement":
        return lowerThrow(context, () => evaluate(context, scope, node.argument));
      case "TryStatement":
        return lowerTry(context, scope, node, targets);
      default:
        return context.refuse(`it has a ${node.type}`);
    }
  });
}

/** A `var` was declared when its function began. */
function bind(
  context: Context,
  scope: Scope,
  { kind }: ast.VariableDeclaration,
  pattern: ast.Pattern,
  value: Value,
): void {
  if (kind !== "var" && kind !== "let" && kind !== "const") context.refuse(`it declares with ${kind}`);
  (kind === "var" ? assignPattern : declarePattern)(context, scope, pattern, value);
}

/** The code of `finally` is written on each way out. */
function lowerTry(context: Context, scope: Scope, node: ast.TryStatement, targets: Targets): void {
  const { block, handler, finalizer } = node;
  const attempt = (ways: Targets) => {
    const body = () => lowerStatement(context, scope, block, ways);
    if (!handler) return body();
    lowerCatch(context, node, body, (thrown) => {
      const inner = innerScope(context, scope);
      if (handler.param) declarePattern(context, inner, handler.param, thrown);
      lowerStatement(context, inner, handler.body, ways);
    });
  };
  if (!finalizer) {
    attempt(targets);
    return;
  }

  const here = context.bookmark();
  const finish = () => here(() => lowerStatement(context, scope, finalizer, targets));
  const afterwards =
    <Args extends unknown[]>(jump: (...args: Args) => never) =>
    (...args: Args) => {
      finish();
      return jump(...args);
    };
  const all = (jumps: Jumps) =>
    Object.fromEntries(Object.entries(jumps).map(([name, jump]) => [name, afterwards(jump)]));
  const ways = { leave: afterwards(targets.leave), breaks: all(targets.breaks), continues: all(targets.continues) };
  lowerCatch(
    context,
    node,
    () => attempt(ways),
    afterwards((thrown: Value) => lowerThrow(context, () => thrown)),
  );
  finish();
}

/** Finds the first case to run, and then runs each from there on until one leaves. */
function lowerSwitch(
  context: Context,
  outer: Scope,
  { discriminant, cases }: ast.SwitchStatement,
  targets: Targets,
): void {
  const { code } = context;
  const subject = evaluate(context, outer, discriminant);
  const scope = innerScope(context, outer);
  const byDefault = cases.findIndex(({ test }) => !test);
  const entry = join(context, (arrive) => {
    const from = (position: number): void => {
      const test = cases[position]?.test;
      if (position === cases.length) arrive(constant(byDefault < 0 ? position : byDefault));
      else {
        const matches = test
          ? toTest(context, applyBinary(context, "===", subject, evaluate(context, scope, test)))
          : 0;
        code.branch(
          matches,
          () => arrive(constant(position)),
          () => from(position + 1),
        );
      }
    };
    from(0);
  });
  code.block((end) => {
    const inner = { ...targets, breaks: { ...targets.breaks, "": () => code.exit(end) } };
    for (const [position, { consequent }] of cases.entries()) {
      const isLast = position === cases.length - 1 && byDefault >= 0;
      code.branch(isLast ? 1 : code.compute("atMost", operandOf(entry), position), () =>
        lowerBody(context, scope, consequent, inner),
      );
    }
  });
}

function lowerRound(
  context: Context,
  scope: Scope,
  body: ast.Statement,
  targets: Targets,
  name: string,
  end: Label,
): void {
  const { code } = context;
  code.block((next) => {
    const goOn = () => code.exit(next);
    lowerStatement(context, scope, body, {
      leave: targets.leave,
      breaks: { ...targets.breaks, "": () => code.exit(end) },
      continues: { ...targets.continues, "": goOn, [name]: goOn },
    });
  });
}

function lowerCountedLoop(context: Context, outer: Scope, node: CountedLoop, targets: Targets, name: string): void {
  let scope = innerScope(context, outer);
  const { init, update } = node.type === "ForStatement" ? node : { init: undefined, update: undefined };
  if (init?.type === "VariableDeclaration") lowerStatement(context, scope, init, targets);
  else if (init) evaluate(context, scope, init);
  const isDeclared = init?.type === "VariableDeclaration" && init.kind !== "var";
  const names = isDeclared ? init.declarations.flatMap(({ id }) => namesDeclaredBy(id)) : [];
  const read = (from: Scope) => names.map((each) => readCell(context, from.cells.get(each)!));
  const scopeWith = (values: readonly Value[]) => {
    const copy = innerScope(context, outer, context.origin.child("round"));
    for (const [i, each] of names.entries()) declare(context, copy, each, values[i]!);
    return copy;
  };
  const test = (within: Scope) => (node.test ? toTest(context, evaluate(context, within, node.test)) : 1);

  const round: Parameters<typeof lowerLoop>[1] = (proceedIf, end, count) => {
    // Each round has its own copy of the loop's variables, which only a function made in that round can tell.
    const before = count === undefined && namesIn(node.body).has("function") ? read(scope) : undefined;
    const own = before ? scopeWith(before) : scope;
    if (node.type !== "DoWhileStatement") proceedIf(test(own));
    lowerRound(context, own, node.body, targets, name, end);
    // In an unrolled loop the copy also keeps them known after a `break` on a condition.
    if (count !== undefined) scope = scopeWith(read(scope));
    for (const [i, value] of before ? read(own).entries() : [])
      if (!areSame(value, before![i]!)) writeCell(context, scope.cells.get(names[i]!)!, value);
    if (update) evaluate(context, scope, update);
    if (node.type === "DoWhileStatement") proceedIf(test(scope));
  };
  lowerLoop(context, round, !node.test || (node.test.type === "Literal" && node.test.value === true));
}

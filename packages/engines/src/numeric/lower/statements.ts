import { MonroError } from "@monro/simulation";
import type * as ast from "acorn";
import type { Label } from "../ir/statement.ts";
import { newCell, readCell } from "./cell.ts";
import type { Context } from "./context.ts";
import { assignPattern, evaluate } from "./expressions.ts";
import { join } from "./join.ts";
import { forEachItem, lowerLoop } from "./loops.ts";
import { applyBinary, toTest } from "./operators.ts";
import { destructure } from "./patterns.ts";
import { declare, innerScope } from "./scope.ts";
import { constant, nothing, operandOf, type Scope, type Value } from "./value.ts";

/** Where `return`, `break` and `continue` lead. The last two are found by their label, which may be `""`. */
export interface Targets {
  readonly leave: (value: Value) => never;
  readonly breaks: Readonly<Record<string, Label>>;
  readonly continues: Readonly<Record<string, Label>>;
}

type CountedLoop = ast.ForStatement | ast.WhileStatement | ast.DoWhileStatement;

export function lowerBody(context: Context, scope: Scope, body: readonly ast.Statement[], targets: Targets): void {
  for (const node of body) {
    if (node.type === "FunctionDeclaration")
      declare(context, scope, node, node.id.name, { kind: "closure", node, scope });
  }
  for (const node of body) lowerStatement(context, scope, node, targets);
}

export function declarePattern(context: Context, scope: Scope, pattern: ast.Pattern, value: Value): void {
  destructure(context, pattern, value, {
    evaluate: (node) => evaluate(context, scope, node),
    bind: (target, part) => declare(context, scope, target, (target as ast.Identifier).name, part),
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
        return lowerBody(context, innerScope(scope), node.body, targets);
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
        return forEachItem(
          context,
          evaluate(context, scope, node.right),
          (item, _position, end) => {
            const { left } = node;
            const inner = innerScope(scope);
            if (left.type === "VariableDeclaration") bind(context, inner, left, left.declarations[0]!.id, item);
            else assignPattern(context, inner, left, item);
            lowerRound(context, inner, node.body, targets, name, end);
          },
          true,
        );
      case "SwitchStatement":
        return lowerSwitch(context, scope, node, targets);
      case "LabeledStatement":
        return code.block((end) => {
          const breaks = { ...targets.breaks, [node.label.name]: end };
          lowerStatement(context, scope, node.body, { ...targets, breaks }, node.label.name);
        });
      case "BreakStatement":
      case "ContinueStatement": {
        const label = (node.type === "BreakStatement" ? targets.breaks : targets.continues)[node.label?.name ?? ""];
        return code.exit(label ?? context.refuse("a loop has several labels"));
      }
      case "ReturnStatement":
        return targets.leave(node.argument ? evaluate(context, scope, node.argument) : nothing);
      case "ThrowStatement": {
        const place = context.place();
        return code.fail(() => new MonroError("run", `The model threw at ${place()}.`));
      }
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

/** Finds the first case to run, and then runs each from there on until one leaves. */
function lowerSwitch(
  context: Context,
  outer: Scope,
  { discriminant, cases }: ast.SwitchStatement,
  targets: Targets,
): void {
  const { code } = context;
  const subject = evaluate(context, outer, discriminant);
  const scope = innerScope(outer);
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
    const inner = { ...targets, breaks: { ...targets.breaks, "": end } };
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
  context.code.block((next) =>
    lowerStatement(context, scope, body, {
      leave: targets.leave,
      breaks: { ...targets.breaks, "": end },
      continues: { ...targets.continues, "": next, [name]: next },
    }),
  );
}

function lowerCountedLoop(context: Context, outer: Scope, node: CountedLoop, targets: Targets, name: string): void {
  let scope = innerScope(outer);
  const { init, update } = node.type === "ForStatement" ? node : { init: undefined, update: undefined };
  if (init?.type === "VariableDeclaration") lowerStatement(context, scope, init, targets);
  else if (init) evaluate(context, scope, init);
  const test = () => (node.test ? toTest(context, evaluate(context, scope, node.test)) : 1);

  lowerLoop(context, (proceedIf, end, count) => {
    if (node.type !== "DoWhileStatement") proceedIf(test());
    lowerRound(context, scope, node.body, targets, name, end);
    // Each round has its own copy of the loop's variables, which keeps them known after a `break` on a condition.
    if (count !== undefined) scope = copyOf(context, scope);
    if (update) evaluate(context, scope, update);
    if (node.type === "DoWhileStatement") proceedIf(test());
  });
}

function copyOf(context: Context, scope: Scope): Scope {
  const copies = [...scope.cells].map(
    ([name, cell]) => [name, newCell(context, context.node, name, readCell(context, cell))] as const,
  );
  return { ...scope, cells: new Map(copies) };
}

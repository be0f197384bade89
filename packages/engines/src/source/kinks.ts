import type { AnyNode, Node } from "acorn";
import { base, recursive } from "acorn-walk";
import { type Polynomial, plus, vanishesWith } from "./polynomial.ts";
import type { SourceFunction } from "./source-function.ts";
import { SymbolicState } from "./symbolic-state.ts";

type Agree = (a: Polynomial, b: Polynomial) => boolean;
type Branch = Extract<AnyNode, { type: "IfStatement" | "ConditionalExpression" }>;

/** A comparison, the difference of its sides, and how many uses of its result are not yet known to be harmless. */
interface Comparison {
  readonly node: Node;
  readonly gap: Polynomial;
  uses: number;
}

/** A member that is assigned, or the value with which a branch ends. */
interface Write {
  readonly address: string;
  readonly value: Polynomial;
}

const found = new WeakMap<Node, ReadonlySet<Node>>();

/**
 * The comparisons in a function that bend its result and cannot break it: `a > b ? a : b`, `if (w < 0) w = 0`,
 * `if (x > 0) cost += h * x`. Both branches are run on symbols, and must leave the same numbers behind wherever the two
 * sides of the comparison are equal. Every compiler asks here, so all agree.
 */
export function kinksIn(source: SourceFunction): ReadonlySet<Node> {
  if (!found.has(source.node)) found.set(source.node, prove(source));
  return found.get(source.node)!;
}

function prove(source: SourceFunction): Set<Node> {
  const kinks = new Set<Node>();
  const named = new Map<string, Comparison>();

  const comparisonsIn = (test: AnyNode, state: SymbolicState): Comparison[] => {
    if (test.type === "Identifier") return named.has(test.name) ? [named.get(test.name)!] : [];
    if (test.type === "UnaryExpression" && test.operator === "!") return comparisonsIn(test.argument, state);
    if (test.type === "LogicalExpression") return [test.left, test.right].flatMap((x) => comparisonsIn(x, state));
    if (test.type !== "BinaryExpression" || !/^[<>]=?$/.test(test.operator)) return [];
    const [left, right] = [state.evaluate(test.left), state.evaluate(test.right)];
    return left && right ? [{ node: test, gap: plus(left, right, -1), uses: 1 }] : [];
  };

  const judge = (branch: Branch, before: SymbolicState, rest: readonly AnyNode[] = []) => {
    const state = Object.assign(before.fork(), { followsCalls: true });
    for (const comparison of comparisonsIn(branch.test, state)) {
      const agree: Agree = (a, b) => vanishesWith(plus(a, b, -1), comparison.gap);
      const isHarmless = state.evaluate(branch.test) !== undefined && sidesAgree(branch, rest, state, agree);
      if (isHarmless && --comparison.uses === 0) kinks.add(comparison.node);
    }
  };

  /** Judges the branches within a node. One in a function or after a comma may run when the state holds no more. */
  const search = (node: AnyNode, state: SymbolicState) =>
    recursive(node, undefined, {
      ConditionalExpression(branch, _, visit) {
        judge(branch, state);
        base.ConditionalExpression!(branch, undefined, visit);
      },
      SequenceExpression: (inner) => descend(inner, state),
      SwitchCase: (inner) => descend(inner, state),
      CatchClause: (inner) => descend(inner, state),
      Function: (inner) => descend(inner as AnyNode, state, "Function"),
    });
  const descend = (node: AnyNode, before: SymbolicState, role: string = node.type) =>
    (base as Record<string, (...args: unknown[]) => void>)[role]!(node, undefined, (child: AnyNode) =>
      /Statement$|Declaration$/.test(child.type) ? walk([child], forgetful(before)) : search(child, forgetful(before)),
    );

  const walk = (body: readonly AnyNode[], state: SymbolicState): void => {
    for (const node of body) if (node.type === "FunctionDeclaration") state.declare(node.id!.name, undefined, node);
    for (const [position, node] of body.entries()) {
      const before = state.fork();
      const isFollowed = run(node, state, () => false, []);
      if (node.type === "BlockStatement") walk(node.body, forgetful(before));
      else if (node.type === "FunctionDeclaration") descend(node, before, "Function");
      else if (node.type === "IfStatement") {
        judge(node, before, body.slice(position + 1));
        descend(node, before);
      } else if (isFollowed && node.type === "VariableDeclaration" && node.declarations.length === 1) {
        const { id, init } = node.declarations[0]!;
        const [comparison] = init?.type === "BinaryExpression" ? comparisonsIn(init, before) : [];
        if (comparison && id.type === "Identifier" && state.names.isSteady(id.name))
          named.set(id.name, { ...comparison, uses: state.names.reads(id.name) });
        if (init) search(init, before);
      } else if (isFollowed && node.type === "ExpressionStatement") search(node.expression, before);
      else if (isFollowed && node.type === "ReturnStatement" && node.argument) search(node.argument, before);
      else descend(node, before);
      if (!isFollowed || node.type === "BlockStatement") state.forget();
    }
  };

  search(source.node as AnyNode, SymbolicState.of(source));
  return kinks;
}

function forgetful(state: SymbolicState): SymbolicState {
  const fork = state.fork();
  fork.forget();
  return fork;
}

/** `rest` follows the branch, and is the other side of an `if` that returns. */
function sidesAgree(branch: Branch, rest: readonly AnyNode[], before: SymbolicState, agree: Agree): boolean {
  if (branch.type === "ConditionalExpression") {
    const [yes, no] = [before.evaluate(branch.consequent), before.evaluate(branch.alternate)];
    return yes !== undefined && no !== undefined && agree(yes, no);
  }
  const [yes, no] = [before.fork(), before.fork()];
  const writes: [Write[], Write[]] = [[], []];
  if (!run(branch.consequent, yes, agree, writes[0])) return false;
  const otherwise = branch.alternate ? [branch.alternate] : hasReturned(writes[0]) ? rest : [];
  if (!otherwise.every((node) => run(node, no, agree, writes[1]))) return false;
  const isAlike = ({ address, value }: Write, i: number) =>
    address === writes[1][i]!.address && agree(value, writes[1][i]!.value);
  return (
    writes[0].length === writes[1].length &&
    writes[0].every(isAlike) &&
    [...yes.variables.keys(), ...no.variables.keys()].every((name) => agree(yes.valueOf(name), no.valueOf(name)))
  );
}

function hasReturned(writes: readonly Write[]): boolean {
  return writes.at(-1)?.address === "return";
}

/** Runs straight code, and says whether it could. A member that is given the value that it has counts as unchanged. */
function run(node: AnyNode, state: SymbolicState, agree: Agree, writes: Write[]): boolean {
  if (hasReturned(writes)) return true;
  switch (node.type) {
    case "BlockStatement":
      return node.body.every((inner) => !shadows(inner, state) && run(inner, state, agree, writes));
    case "ExpressionStatement":
      return run(node.expression, state, agree, writes);
    case "SequenceExpression":
      return node.expressions.every((inner) => run(inner, state, agree, writes));
    case "VariableDeclaration":
      return node.declarations.every(({ id, init }) => {
        const value = init ? state.evaluate(init) : undefined;
        if (id.type === "Identifier") state.declare(id.name, value, init);
        return id.type === "Identifier" && (value !== undefined || !init || init.type.endsWith("FunctionExpression"));
      });
    case "ReturnStatement": {
      const value = node.argument ? state.evaluate(node.argument) : undefined;
      return value !== undefined && writes.push({ address: "return", value }) > 0;
    }
    case "AssignmentExpression": {
      const { left, operator } = node;
      const [old, given] = [state.evaluate(left), state.evaluate(node.right)];
      if (old === undefined || given === undefined) return false;
      const value = operator === "=" ? given : state.combine(operator.slice(0, -1), [old, given]);
      if (left.type === "Identifier") state.variables.set(left.name, value);
      else if (left.type === "MemberExpression" && !agree(old, value)) {
        const address = state.addressOf(left)!;
        writes.push({ address, value });
        state.store(address, value);
      }
      return true;
    }
    default:
      return false;
  }
}

/** Whether a statement declares a name that another variable has too. */
function shadows(node: AnyNode, { names }: SymbolicState): boolean {
  const declared = node.type === "VariableDeclaration" ? node.declarations : [];
  return declared.some(({ id }) => id.type === "Identifier" && names.isAmbiguous(id.name));
}

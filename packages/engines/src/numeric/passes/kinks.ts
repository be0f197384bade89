import { type Polynomial, plus, vanishesWith } from "../../source/polynomial.ts";
import type { Variable } from "../ir/expression.ts";
import { codeOf, mapCode, type Program } from "../ir/program.ts";
import { type Assign, type If, mapBodies, rewrite, type Statement } from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";
import { withoutBranch } from "./selects.ts";
import { SymbolicState } from "./symbolic-state.ts";

/**
 * Clears the site of each comparison that is only a kink, as in `a > b ? a : b` and `if (w < 0) w = 0`: both branches
 * provably leave the same numbers behind where its two sides are equal. Short branches become selects on the way.
 */
export function resolveKinks(program: Program): Program {
  const usage = new Usage(codeOf(program));
  /** The difference of the two sides of each comparison, by its result. */
  const gaps = new Map<Variable, Polynomial>();
  const harmlessReads = new Map<Variable, number>();

  const visit = (body: Statement[], state: SymbolicState): Statement[] =>
    body.flatMap((statement) => {
      if (statement.kind === "assign") noteGap(statement, state);
      const results = statement.kind === "if" ? visitIf(statement, state) : [visitOther(statement, state)];
      for (const result of results) {
        if (result.kind === "assign") state.run(result);
        else state.forget(result);
      }
      return results;
    });

  const visitOther = (statement: Statement, state: SymbolicState) => {
    if (statement.kind === "loop") state.forget(statement);
    return mapBodies(statement, (inner) => visit(inner, state.fork()));
  };

  const visitIf = (original: If, state: SymbolicState): Statement[] => {
    const branch = visitOther(original, state) as If;
    const test = branch.test as Variable;
    const gap = gaps.get(test);
    if (gap && isContinuous(branch, gap, state, usage)) harmlessReads.set(test, (harmlessReads.get(test) ?? 0) + 1);
    return withoutBranch(branch, usage) ?? [branch];
  };

  const noteGap = ({ target, value, site }: Assign, state: SymbolicState) => {
    if (site === undefined || typeof value === "number" || value.kind !== "operation" || target.kind !== "variable")
      return;
    if (value.operator !== "less" && value.operator !== "atMost") return;
    gaps.set(target, plus(state.evaluate(value.args[0]!), state.evaluate(value.args[1]!), -1));
  };

  const isKink = ({ target }: Assign) =>
    target.kind === "variable" && harmlessReads.get(target) === usage.reads(target);

  const clearSite = (statement: Statement) => [
    statement.kind === "assign" && statement.site && isKink(statement)
      ? { ...statement, site: undefined, reached: undefined }
      : statement,
  ];
  const hasBranch = (body: Statement[]) =>
    body.some(({ kind }) => kind === "if" || kind === "block" || kind === "loop");
  return mapCode(program, (body) =>
    hasBranch(body) ? rewrite(visit(body, new SymbolicState(usage)), clearSite) : body,
  );
}

function isContinuous(branch: If, gap: Polynomial, before: SymbolicState, usage: Usage): boolean {
  // What is assigned just once is seen only within its branch, unless a variable that tells the branches apart picks it.
  const isConfined = (variable: Variable) => usage.writes(variable) <= 1 && !usage.isInTable(variable);
  const variables = new Set<Variable>();
  const addresses = new Set<string>();
  const ends: { state: SymbolicState; stored: Polynomial | undefined }[] = [];
  for (const body of [branch.yes, branch.no]) {
    const state = before.fork();
    let stored: Polynomial | undefined;
    for (const statement of body) {
      if (statement.kind === "require" && statement.test !== 0) continue;
      if (statement.kind !== "assign" || statement.target.kind === "slot") return false;
      const { target } = statement;
      if (target.kind === "element") {
        addresses.add(state.addressOf(target));
        stored = state.evaluate(statement.value);
      } else if (!isConfined(target)) variables.add(target);
      state.run(statement);
    }
    ends.push({ state, stored });
  }

  const [yes, no] = [ends[0]!, ends[1]!];
  const agree = (a: Polynomial, b: Polynomial) => vanishesWith(plus(a, b, -1), gap);
  // With one address and no other way into a table, no store can hide another.
  if (addresses.size > 1 || (addresses.size === 1 && [...variables].some((variable) => usage.isInTable(variable))))
    return false;
  const [address] = addresses;
  if (address !== undefined && !agree(yes.stored ?? before.valueAt(address), no.stored ?? before.valueAt(address)))
    return false;
  return [...variables].every((variable) => agree(yes.state.evaluate(variable), no.state.evaluate(variable)));
}

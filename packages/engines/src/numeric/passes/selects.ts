import { type Expression, isOperand, type Operator, operation, substitute, Variable } from "../ir/expression.ts";
import { codeOf, mapCode, type Program } from "../ir/program.ts";
import { type Assign, assign, type If, rewrite, type Statement } from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";

/** Computing this many on both sides costs about what a mispredicted branch does, some 15 to 20 cycles. */
const MOST_STATEMENTS = 24;

/** What is slow, or may have no finite derivative on the side that is not taken. */
const mustBeReached: readonly Operator[] = ["divide", "sqrt"];

/** Computes both sides of each short branch and selects between them, since a processor cannot predict a random test. */
export function selectBranches(program: Program): Program {
  const usage = new Usage(codeOf(program));
  const replace = (statement: Statement) => (statement.kind === "if" && withoutBranch(statement, usage)) || [statement];
  return mapCode(program, (body) => rewrite(body, replace));
}

/** Gives nothing where a side is too costly. */
function withoutBranch(branch: If, usage: Usage): Statement[] | undefined {
  const sides = [branch.yes, branch.no];
  const isCheap = (statement: Statement) =>
    statement.kind === "assign" &&
    statement.target.kind === "variable" &&
    (statement.target.type === "float" || usage.writes(statement.target) <= 1) &&
    (isOperand(statement.value) ||
      (statement.value.kind === "operation" && !mustBeReached.includes(statement.value.operator)));
  if (sides.flat().length > MOST_STATEMENTS || !sides.flat().every(isCheap)) return undefined;

  const statements: Statement[] = [];
  const [yes, no] = sides.map((side, position) => {
    const isTaken = position === 0 ? branch.test : operation("not", branch.test);
    const results = new Map<Variable, Expression>();
    for (const statement of side as Assign[]) {
      const target = statement.target as Variable;
      const value = substitute(statement.value, (variable) => results.get(variable) ?? variable);
      const isShared = usage.writes(target) > 1;
      const result = isShared ? new Variable(target.type) : target;
      const reached = statement.reached === undefined ? isTaken : operation("and", isTaken, statement.reached);
      statements.push(assign(result, value, statement.site, statement.site && reached));
      if (isShared) results.set(target, result);
    }
    return results;
  }) as [Map<Variable, Expression>, Map<Variable, Expression>];
  for (const target of new Set([...yes.keys(), ...no.keys()])) {
    statements.push(
      assign(target, operation("select", branch.test, yes.get(target) ?? target, no.get(target) ?? target)),
    );
  }
  return statements;
}

import type { NumberType, Variable } from "../ir/expression.ts";
import { Lifetimes } from "../ir/lifetimes.ts";
import type { Statement } from "../ir/statement.ts";

/**
 * Lets the variables of a routine whose lives do not overlap share a local, and gives for each the variable that names
 * its local. V8 copies all the locals at each branch, so without this its time would grow with the square of the code.
 */
export function shareLocals(routine: readonly Statement[]): (variable: Variable) => Variable {
  const scoped = new Lifetimes(routine, () => true).intervals.filter(({ isScoped }) => isScoped);
  const byEnd = scoped.toSorted((a, b) => a.to - b.to);
  const free: Record<NumberType, Variable[]> = { int: [], float: [] };
  const locals = new Map<Variable, Variable>();
  let ended = 0;
  for (const { variable, from } of scoped) {
    for (; byEnd[ended]!.to < from; ended++) {
      const local = locals.get(byEnd[ended]!.variable)!;
      free[local.type].push(local);
    }
    locals.set(variable, free[variable.type].pop() ?? variable);
  }
  return (variable) => locals.get(variable) ?? variable;
}

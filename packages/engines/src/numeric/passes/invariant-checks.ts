import { operation, Variable } from "../ir/expression.ts";
import type { Program } from "../ir/program.ts";
import { assign, bodiesOf, mapBodies, type Require, type Statement } from "../ir/statement.ts";

/**
 * Makes one check of all those in a straight run of code that depend on theta alone, such as the arguments of its
 * draws. The first error stands for all: either kind has the run made again another way, which finds the true cause.
 */
export function mergeChecks(program: Program): Program {
  const prepare = [...program.prepare];
  const merge = (body: Statement[]): Statement[] => {
    const result: Statement[] = [];
    let position: number | undefined;
    for (const statement of body) {
      if (bodiesOf(statement).length > 0) position = undefined;
      const isInvariant =
        statement.kind === "require" && statement.test instanceof Variable && statement.test.invariant;
      if (!isInvariant) result.push(mapBodies(statement, merge));
      else if (position === undefined) position = result.push(statement) - 1;
      else {
        const [first, test] = [result[position] as Require, new Variable("int", true)];
        prepare.push(assign(test, operation("and", first.test, statement.test)));
        result[position] = { ...first, test };
      }
    }
    return result;
  };
  const call = merge(program.call);
  return { ...program, prepare, call };
}

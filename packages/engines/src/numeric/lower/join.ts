import { Variable } from "../ir/expression.ts";
import { assign, type Statement } from "../ir/statement.ts";
import type { Context } from "./context.ts";
import { areSame, operandOf, scalar, scalarTypeOf, type Value } from "./value.ts";

/** The value of an expression or call that can end along several paths. `write` calls `arrive` at the end of each. */
export function join(context: Context, write: (arrive: (value: Value) => void) => void): Value {
  const paths: { value: Value; end: Statement[] }[] = [];
  write((value) => paths.push({ value, end: context.code.placeholder() }));

  const first = paths[0]!.value;
  if (paths.every(({ value }) => areSame(value, first))) return first;
  const type = scalarTypeOf(first);
  if (type !== undefined && paths.every(({ value }) => scalarTypeOf(value) === type)) {
    const result = new Variable();
    for (const { value, end } of paths) end.push(assign(result, operandOf(value)));
    return scalar(result, type);
  }
  const taken = new Variable();
  for (const [position, { end }] of paths.entries()) end.push(assign(taken, position));
  return {
    kind: "choice",
    index: context.code.compute("toInt", taken) as Variable,
    options: paths.map(({ value }) => value),
  };
}

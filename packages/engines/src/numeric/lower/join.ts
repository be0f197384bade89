import { Variable } from "../ir/expression.ts";
import { addressVariable } from "../ir/heap.ts";
import { assign, type Statement } from "../ir/statement.ts";
import type { Context } from "./context.ts";
import type { Shape } from "./forms.ts";
import { objectAt, shapeOf } from "./objects.ts";
import { areSame, type Made, operandOf, scalar, scalarTypeOf, type Value } from "./value.ts";

/** The shape of some values, if all are objects in the heap and have the same. */
export function commonShape(values: readonly Value[]): Shape | undefined {
  const shape = shapeOf(values[0]!);
  return shape && values.every((value) => shapeOf(value) === shape) ? shape : undefined;
}

/** The value of an expression or call that can end along several paths. `write` calls `arrive` at the end of each. */
export function join(context: Context, write: (arrive: (value: Value) => void) => void): Value {
  const paths: { value: Value; isInHeap: boolean; end: Statement[] }[] = [];
  write((value) => paths.push({ value, isInHeap: shapeOf(value) !== undefined, end: context.code.placeholder() }));

  const options = paths.map(({ value }) => value);
  const first = options[0]!;
  if (options.every((value) => areSame(value, first))) return first;
  const type = scalarTypeOf(first);
  if (type !== undefined && options.every((value) => scalarTypeOf(value) === type)) {
    const result = new Variable();
    for (const { value, end } of paths) end.push(assign(result, operandOf(value)));
    return scalar(result, type);
  }
  const shape = paths.every(({ isInHeap }) => isInHeap) ? commonShape(options) : undefined;
  if (shape !== undefined) {
    const address = addressVariable("int");
    for (const { value, end } of paths) end.push(assign(address, (value as Made).heap!.address));
    return objectAt(shape, address);
  }
  const taken = new Variable();
  for (const [position, { end }] of paths.entries()) end.push(assign(taken, position));
  return { kind: "choice", index: context.code.compute("toInt", taken) as Variable, options };
}

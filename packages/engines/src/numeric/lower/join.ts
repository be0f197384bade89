import { type Operand, Variable } from "../ir/expression.ts";
import { addressVariable } from "../ir/heap.ts";
import { assign, type Statement } from "../ir/statement.ts";
import type { Context } from "./context.ts";
import type { Shape } from "./forms.ts";
import { objectAt, shapeOf } from "./objects.ts";
import {
  areSame,
  type Constant,
  constant,
  hole,
  isNullish,
  type Made,
  operandOf,
  scalar,
  scalarTypeOf,
  unborn,
  type Value,
} from "./value.ts";

/** The shape of some values, if all are objects in the heap and have the same. */
export function commonShape(values: readonly Value[]): Shape | undefined {
  const shape = shapeOf(values[0]!);
  return shape && values.every((value) => shapeOf(value) === shape) ? shape : undefined;
}

/** What some values have in common if each is an object of one shape in the heap, or the same one of `undefined` and `null`. */
export function commonObject(values: readonly Value[]): { shape: Shape; missing: Value | undefined } | undefined {
  const leaves = values.flatMap((value) => (value.kind === "choice" && value.address ? value.options : [value]));
  const [objects, others] = [leaves.filter((leaf) => !isNullish(leaf)), leaves.filter(isNullish) as Constant[]];
  const shape = objects.length > 0 ? commonShape(objects) : undefined;
  const isAlike = (other: Constant) => other.value === others[0]!.value && other !== hole && other !== unborn;
  return shape && others.every(isAlike) ? { shape, missing: others[0] && constant(others[0].value) } : undefined;
}

/** The address of such a value, which is 0 for one that is missing. */
export function addressOf(value: Value): Operand {
  return (value.kind === "choice" ? value.address : (value as Made).heap?.address) ?? 0;
}

/** The object at an address, or `missing` if that is 0. */
export function objectOr({ code }: Context, shape: Shape, address: Variable, missing: Value | undefined): Value {
  const object = objectAt(shape, address);
  if (missing === undefined) return object;
  return {
    kind: "choice",
    index: code.compute("lessInts", 0, address) as Variable,
    options: [missing, object],
    address,
  };
}

/** The value of an expression or call that can end along several paths. `write` calls `arrive` at the end of each. */
export function join(context: Context, write: (arrive: (value: Value) => void) => void): Value {
  const paths: { value: Value; shape: Shape | undefined; end: Statement[] }[] = [];
  write((value) => paths.push({ value, shape: shapeOf(value), end: context.code.placeholder() }));

  const options = paths.map(({ value }) => value);
  const first = options[0]!;
  if (options.every((value) => areSame(value, first))) return first;
  const type = scalarTypeOf(first);
  if (type !== undefined && options.every((value) => scalarTypeOf(value) === type)) {
    const result = new Variable();
    for (const { value, end } of paths) end.push(assign(result, operandOf(value)));
    return scalar(result, type);
  }
  // An object that moved to the heap only after its path had ended has no address there.
  const common = paths.every(({ value, shape }) => shapeOf(value) === shape?.root) ? commonObject(options) : undefined;
  if (common !== undefined) {
    const address = addressVariable("int");
    for (const { value, end } of paths) end.push(assign(address, addressOf(value)));
    return objectOr(context, common.shape, address, common.missing);
  }
  const taken = new Variable();
  for (const [position, { end }] of paths.entries()) end.push(assign(taken, position));
  return { kind: "choice", index: context.code.compute("toInt", taken) as Variable, options };
}

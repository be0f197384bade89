import { flatten } from "@monro/estimators";
import {
  leavesOf,
  memberName,
  membersOf,
  type ParameterValues,
  type Problem,
  type ResultLaw,
  type Shape,
  shapeOf,
} from "@monro/simulation";

/** A number that `constraints` reads: the mean of a result, or the answer to a call of its `law`. */
export interface Operand {
  readonly result: string;
  readonly law?: { readonly method: keyof ResultLaw; readonly argument: number };
  value: number;
}

/** Calls a model's `constraints` with made-up means, to learn their names and what they depend on. */
export class ConstraintProbe {
  /** All that has been read so far. A change to a `value` holds from the next call on. */
  readonly operands = new Map<string, Operand>();
  readonly #call: () => unknown;

  constructor({ model }: Problem, p: ParameterValues, shape: Shape, meanOf: (result: string) => number) {
    const read = (result: string, law?: Operand["law"]): number => {
      const key = JSON.stringify([result, law]);
      if (!this.operands.has(key)) this.operands.set(key, { result, ...(law && { law }), value: meanOf(result) });
      return this.operands.get(key)!.value;
    };
    const lawOf = (result: string): ResultLaw => ({
      quantile: (argument) => read(result, { method: "quantile", argument }),
      tailMean: (argument) => read(result, { method: "tailMean", argument }),
      shareAbove: (argument) => read(result, { method: "shareAbove", argument }),
    });
    const [mean, law] = [lazily(shape, "", read), lazily(shape, "", lawOf)];
    this.#call = () => model.constraints?.(mean(), p, law());
  }

  /** These throw where the model's function does. */
  names(): string[] {
    return leavesOf(shapeOf(this.#call())).flatMap(({ name }) => name || []);
  }

  values(shape: Shape): number[] {
    const values: number[] = [];
    flatten(shape, this.#call(), values);
    return values;
  }
}

/** A nest in this shape whose items are made each time that they are read. */
function lazily(shape: Shape, name: string, itemOf: (name: string) => unknown): () => unknown {
  if (typeof shape === "string") return () => itemOf(name);
  const nest = Array.isArray(shape) ? [] : {};
  for (const [key, inner] of membersOf(shape))
    Object.defineProperty(nest, key, { get: lazily(inner, memberName(name, key), itemOf), enumerable: true });
  return () => nest;
}

import { membersOf, type Shape } from "@monro/simulation";
import { type Algebra, isScalar, type Scalar } from "./algebra.ts";

/** Writes the outputs of a lifted model's result, and says whether its shape was right. */
export type OutputReader = (result: unknown, into: Scalar[]) => boolean;

function fieldsOf(record: unknown): number {
  let fields = 0;
  for (const _ in record as object) fields++;
  return fields;
}

/** Written out for the model's shape, so that each field is read by a fixed name. */
export function outputReader(whole: Shape, algebra: Algebra): OutputReader {
  const pool = (values: ArrayLike<unknown> | undefined, into: Scalar[], at: number): boolean => {
    if (typeof values?.length !== "number") return false;
    let total: Scalar = 0;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (!isScalar(value)) return false;
      total = typeof total === "number" && typeof value === "number" ? total + value : algebra.add(total, value);
    }
    into[at] = total;
    into[at + 1] = values.length;
    return true;
  };
  let next = 0;
  const checksOf = (shape: Shape, place: string): string[] => {
    if (shape === "number") return [`isScalar(into[${next++}] = ${place})`];
    if (shape === "pooled") {
      next += 2;
      return [`pool(${place}?.$pooled, into, ${next - 2})`];
    }
    const members = membersOf(shape);
    return [
      `${Array.isArray(shape) ? `${place}?.length` : `fieldsOf(${place})`} === ${members.length}`,
      ...members.flatMap(([key, inner]) => checksOf(inner, `${place}[${JSON.stringify(key)}]`)),
    ];
  };
  const body = checksOf(whole, "result").map((check) => `if (!(${check})) return false;`);
  const make = new Function(
    "isScalar",
    "fieldsOf",
    "pool",
    `return (result, into) => { ${body.join("\n")} return true; };`,
  );
  return make(isScalar, fieldsOf, pool);
}

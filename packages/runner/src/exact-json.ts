/** Stands for a value that JSON would change. */
type Tagged = { readonly $number: string } | { readonly $float64: readonly number[] };

function tag(_key: string, value: unknown): unknown {
  if (value instanceof Float64Array) return { $float64: [...value] } satisfies Tagged;
  if (Object.is(value, -0)) return { $number: "-0" } satisfies Tagged;
  if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) } satisfies Tagged;
  return value;
}

function untag(_key: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if ("$number" in value) return Number(value.$number);
  if ("$float64" in value && Array.isArray(value.$float64)) return Float64Array.from(value.$float64);
  return value;
}

/** JSON that keeps NaN, the infinities, −0 and `Float64Array`s. */
export function toExactJson(value: unknown): string {
  return JSON.stringify(value, tag);
}

export function fromExactJson(text: string): unknown {
  return JSON.parse(text, untag);
}

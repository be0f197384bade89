const MOST_ITEMS = 8;

/** Any value of the user's, in short, for a message. */
export function showValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (isList(value)) {
    const items = Array.from({ length: Math.min(value.length, MOST_ITEMS) }, (_, i) =>
      isList(value[i]) ? "[…]" : showValue(value[i]),
    );
    return `[${items.join(", ")}${value.length > MOST_ITEMS ? `, … ${value.length - MOST_ITEMS} more` : ""}]`;
  }
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** True for an array, plain or typed. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** True for an object that is not an array. */
export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && !isList(value);
}

/** A number to three significant digits, for a sentence. */
export function rounded(value: number): string {
  return String(Number(value.toPrecision(3)));
}

/** The character before a number's fraction. */
export type DecimalMark = "." | ",";

const PLAIN = /^-?\d+(\.\d+)?$/;
/** Groups are of three digits, or of two before the last as in India. */
const WRITTEN: Readonly<Record<DecimalMark, RegExp>> = {
  ".": /^([+-]?)(\d*|[1-9]\d{0,2}(?:[,\s'’_]\d{3})+|[1-9]\d?(?:,\d{2})+,\d{3})(?:\.(\d*))?(e[+-]?\d+)?$/i,
  ",": /^([+-]?)(\d*|[1-9]\d{0,2}(?:[.\s'’_]\d{3})+)(?:,(\d*))?(e[+-]?\d+)?$/i,
};

/** The finite number that `text` spells with this decimal mark, or NaN. */
export function parseNumber(text: string, mark: DecimalMark): number {
  let value: number;
  if (mark === "." && PLAIN.test(text)) value = Number(text);
  else {
    // A leading apostrophe is how a spreadsheet keeps a number as text.
    const parts = WRITTEN[mark].exec(text.normalize("NFKC").replace(/^'/, "").replace("−", "-"));
    if (!parts) return Number.NaN;
    const [, sign, whole, fraction = "", exponent = ""] = parts;
    value = Number(`${sign}${whole!.replace(/\D/g, "")}.${fraction}${exponent}`);
  }
  return Number.isFinite(value) ? value : Number.NaN;
}

import { InvalidArgumentError } from "commander";

const decimal = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Only the form is checked here. The library checks ranges, so that both say the same. */
export function toNumber(text: string): number {
  if (decimal.test(text.trim())) return Number(text);
  throw new InvalidArgumentError("Give a number with a decimal point and no separators, such as 2500, 0.01 or 1e6.");
}

export function toCount(text: string): number {
  const count = toNumber(text);
  if (Number.isSafeInteger(count) && count >= 1) return count;
  throw new InvalidArgumentError("Give a whole number, 1 or more.");
}

/** Collects a repeated `name=value`. The value stays text: the model's declaration says what it should be. */
export function addAssignment(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^\s*([^=]*[^=\s])\s*=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError("Write it as name=value.");
  return { ...earlier, [name]: value };
}

/** Collects the values of a flag that repeats. */
export function addText(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}

export function addNumber(text: string, earlier: readonly number[] = []): number[] {
  return [...earlier, toNumber(text)];
}

type OptionValue = number | string | boolean;

export function addEstimatorOption(
  text: string,
  earlier: Record<string, OptionValue> = {},
): Record<string, OptionValue> {
  const [name, value] = Object.entries(addAssignment(text))[0]!;
  const isBoolean = value === "true" || value === "false";
  return { ...earlier, [name]: decimal.test(value) ? Number(value) : isBoolean ? value === "true" : value };
}

/** For a flag where a second use would look as if it added to the first. */
export function onlyOnce(text: string, earlier: string | undefined): string {
  if (earlier === undefined) return text;
  throw new InvalidArgumentError("It can be given only once.");
}

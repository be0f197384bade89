import { showValue } from "../show-value.ts";

// Each of these says what is wrong with one argument of a draw, or nothing.

export function unlessFinite(name: string, value: unknown): string | undefined {
  return Number.isFinite(value) ? undefined : demand(name, "a finite number", value);
}

export function unlessPositive(name: string, value: number): string | undefined {
  return Number.isFinite(value) && value > 0 ? undefined : demand(name, "a finite number above 0", value);
}

export function unlessNonNegative(name: string, value: number): string | undefined {
  return Number.isFinite(value) && value >= 0 ? undefined : demand(name, "a finite number, 0 or more", value);
}

export function unlessProbability(name: string, value: number): string | undefined {
  return Number.isFinite(value) && value >= 0 && value <= 1 ? undefined : demand(name, "between 0 and 1", value);
}

export function unlessOrdered(lowName: string, low: number, highName: string, high: number): string | undefined {
  return low <= high ? undefined : `${lowName} must not exceed ${highName}, but they are ${low} and ${high}`;
}

export function demand(name: string, requirement: string, value: unknown): string {
  return `${name} must be ${requirement}, but it is ${showValue(value)}`;
}

import type { Estimate } from "@monro/statistics";

/** Shows a number down to the digit that stands for 10^place. */
function atPlace(value: number, place: number): string {
  if (Number.isNaN(value)) return "unknown";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "-∞";
  if (Math.abs(value) < 10 ** place / 2) return place < 0 && place > -7 ? (0).toFixed(-place) : "0";
  if (Math.abs(value) < 10 ** place) return atPlace(Math.sign(value) * 1.1 * 10 ** place, place);
  const leading = Math.floor(Math.log10(Math.abs(value)));
  const digits = Math.min(Math.max(leading - place + 1, 1), 15);
  if (leading < -5 || leading > 11) return value.toExponential(digits - 1);
  const decimals = digits - 1 - leading;
  return decimals > 0 ? value.toFixed(decimals) : formatCount(Number(value.toPrecision(digits)));
}

/** A whole number, with commas from five digits up. `Intl` would add a twentieth to the time of a short run. */
export function formatCount(count: number): string {
  const digits = String(Math.round(count));
  return Math.abs(count) < 10_000 ? digits : digits.replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A number that has no error, to at most so many significant digits. */
export function formatNumber(value: number, digits = 4): string {
  if (Number.isInteger(value) && Math.abs(value) < 1e12) return formatCount(value);
  const text = atPlace(value, Math.floor(Math.log10(Math.abs(value))) - digits + 1);
  return text.replace(/(\.\d*?)0+(?=e|$)/, "$1").replace(/\.(?=e|$)/, "");
}

/** An estimate's value and the ends of its interval, rounded to the second digit of the distance to the nearer end. */
export function roundToError({ value, interval: [low, high] }: Estimate): { value: string; low: string; high: string } {
  const margin = Math.min(...[value - low, high - value].filter((distance) => distance > 0));
  const digits = low === high ? 6 : 4;
  const finest = [value, low, high].filter(Number.isFinite).every(Number.isInteger) ? 0 : -Infinity;
  const show = (number: number) =>
    Number.isFinite(margin)
      ? atPlace(number, Math.max(finest, Math.floor(Math.log10(margin)) - 1))
      : formatNumber(number, digits);
  return { value: show(value), low: show(low), high: show(high) };
}

/** A value this close to a number of at most 5 digits, in units of that number's last, was put there by a step. */
const [BESIDE_STEP, STEP_DIGITS] = [1e-3, 5];

/** The round number that a value lies just beside, such as 2 for 2.0000001. People put steps at such numbers. */
function stepBeside(value: number): number | undefined {
  const leading = Math.floor(Math.log10(Math.abs(value)));
  for (let digits = 1; digits <= STEP_DIGITS; digits++) {
    const round = Number(value.toPrecision(digits));
    if (Math.abs(value - round) < BESIDE_STEP * 10 ** (leading - digits + 1)) return round;
  }
  return undefined;
}

/**
 * The value of a setting, rounded to its error, but never onto or across a step: an end of its interval, or a round
 * number that it lies just beside. So 2.0000001 is not shown as 2, where the cost may be quite another.
 */
export function formatSetting(estimate: Estimate): string {
  // The last digits are what arithmetic leaves, as in 0.1 + 0.2. No search tells values so close apart.
  const [value, ...interval] = [estimate.value, ...estimate.interval].map((number) =>
    Number(number.toPrecision(14)),
  ) as [number, number, number];
  if (Number.isInteger(value) || !Number.isFinite(value)) return formatNumber(value);
  const steps = [stepBeside(value), ...interval].filter((step) => step !== undefined && step !== value) as number[];
  const isSafe = (text: string): boolean => {
    const shown = Number(text.replaceAll(",", ""));
    const isInside = interval[0] === interval[1] || (shown >= interval[0] && shown <= interval[1]);
    return isInside && steps.every((step) => Math.sign(shown - step) === Math.sign(value - step));
  };
  const rounded = roundToError({ ...estimate, value, interval }).value;
  const least = rounded.replace(/e.*|\D/g, "").replace(/^0+/, "").length;
  const longer = Array.from({ length: 15 - least }, (_, more) => formatNumber(value, least + 1 + more));
  return [rounded, ...longer].find(isSafe) ?? String(value);
}

/** An estimate whose value is raised to the next that `roundToError` shows, for a least amount that must not be cut. */
export function roundedUp(estimate: Estimate): Estimate {
  const { value, interval } = estimate;
  const margin = Math.min(...[value - interval[0], interval[1] - value].filter((distance) => distance > 0));
  if (!Number.isFinite(margin)) return estimate;
  const step = 10 ** (Math.floor(Math.log10(margin)) - 1);
  return { ...estimate, value: Math.ceil(value / step - 1e-6) * step };
}

/** An estimated fraction, in percent. */
export function inPercent({ value, stderr, interval: [low, high] }: Estimate): Estimate {
  return { value: 100 * value, stderr: 100 * stderr, interval: [100 * low, 100 * high] };
}

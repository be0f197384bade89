import type { Estimate } from "@monro/statistics";
import { formatNumber } from "../numbers.ts";
import type { Term } from "./term.ts";

/** An error of this many times the number that it is compared with comes from a system that blows up. */
const ERRATIC = 100;

export function negated({ value, stderr, interval: [low, high] }: Estimate): Estimate {
  return { value: 0 - value, stderr, interval: [0 - high, 0 - low] };
}

/** `That is $305, or 44%, less than with` the `other` design. `rise` is `reached` minus the other's. */
export function changeSentence(term: Term, reached: Estimate, rise: Estimate, other: string): string {
  const [low, high] = rise.interval;
  if (low <= 0 && high >= 0) {
    return rise.stderr > ERRATIC * (Math.abs(reached.value) + reached.stderr)
      ? `No figure can be put on the gain, as results swing wildly with ${other}.`
      : `That is no clear change from ${other}.`;
  }
  const [change, size] = [term.change(), rise.value > 0 ? rise : negated(rise)];
  const amount = change.amount(low === high ? change.number(size.value) : change.cells(size)[0]);
  const before = reached.value - rise.value;
  const percent = (100 * size.value) / before;
  // A share means nothing of a number that may be negative, and would be read as points of one that is a share.
  const isShare = before > 0 && reached.value > 0 && term.unit !== "%" && percent < 99.5;
  const share = isShare ? `, or ${formatNumber(percent, 2)}%,` : "";
  return `That is ${low === high ? "" : "about "}${amount}${share} ${rise.value > 0 ? "more" : "less"} than with ${other}.`;
}

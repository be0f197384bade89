import { FAMILIES, type FittedLaw } from "@monro/data";
import { marginal, varianceOf, Z95 } from "@monro/statistics";
import { rounded } from "../from-data/rounded.ts";
import { bestAge, bestSaving, type UnitCosts } from "./renewal.ts";
import type { Verdict } from "./replace-contract.ts";

/** A smaller saving is not worth a policy. */
export const LEAST_SAVING = 1e-3;
/** A saving that, if the data allow it, keeps the question open. */
const NOTABLE_SAVING = 1e-2;

/** A verdict and its reason. */
export interface Judgement {
  readonly verdict: Verdict;
  readonly explanation: string;
}

/** The best saving with the wear at the low (−1) or high (+1) end of its interval. */
function savingAtEnd({ family, estimate }: FittedLaw, costs: UnitCosts, end: number): number {
  const wear = estimate.value[1]! + end * Z95 * Math.sqrt(varianceOf(estimate, 1));
  return bestSaving(FAMILIES[family].lawAt([costs.discount ? estimate.value[0]! : 0, wear]), costs);
}

/** Whether replacing working units pays under a fitted law. */
export function judge(fitted: FittedLaw, costs: UnitCosts): Judgement {
  const { dimension, hasMonotoneHazard } = FAMILIES[fitted.family];
  const runToFailure = (explanation: string): Judgement => ({ verdict: "run-to-failure", explanation });
  const unknown = (explanation: string): Judgement => ({ verdict: "not-enough-evidence", explanation });
  if (costs.failure <= costs.planned && !costs.isRepaired)
    return runToFailure("A failure costs no more than a planned replacement.");
  if (dimension === 1) return runToFailure("Under the exponential law an old unit is as good as a new one.");

  const [low, high] = marginal(fitted.estimate, 1).interval.map(Math.exp) as [number, number];
  const shape = fitted.hasKnownShape
    ? `the shape was given as ${rounded(low)}`
    : `the shape lies between ${rounded(low)} and ${rounded(high)}`;
  if (fitted.hasKnownShape && low === 1) return runToFailure("With a shape of 1 an old unit is as good as a new one.");
  if (hasMonotoneHazard && high < 1) return runToFailure(`Old units fail less often than new ones: ${shape}, below 1.`);
  if (hasMonotoneHazard && low <= 1) {
    return unknown(`The data cannot tell whether units wear out: ${shape}, and only a shape above 1 means wear.`);
  }
  if (costs.isRepaired) {
    return bestAge(FAMILIES.weibull.lawAt(fitted.estimate.value), costs) === Infinity
      ? runToFailure("Repairs are so cheap, or grow so slowly in number, that no age of replacement pays.")
      : {
          verdict: "replace",
          explanation: `A unit needs more repairs as it ages (${shape}, above 1), so that a new one pays in the end.`,
        };
  }
  if (savingAtEnd(fitted, costs, 0) < LEAST_SAVING) {
    return savingAtEnd(fitted, costs, 1) < NOTABLE_SAVING
      ? runToFailure("Units wear too slowly, at these costs, for any age of replacement to save even 0.1%.")
      : unknown("At the fitted wear replacing does not pay, but the data allow enough wear that it would.");
  }
  if (!hasMonotoneHazard && savingAtEnd(fitted, costs, -1) <= 0) {
    return unknown("At the fitted wear replacing pays, but the data allow so little wear that it would not.");
  }
  const evidence = hasMonotoneHazard ? ` (${shape}, above 1)` : "";
  return {
    verdict: "replace",
    explanation: `Units wear out${evidence}, and a failure costs enough to make replacing pay.`,
  };
}

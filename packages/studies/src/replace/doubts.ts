import { FAMILIES, type FittedLaw } from "@monro/data";
import type { Warning } from "@monro/simulation";
import type { Estimate } from "@monro/statistics";
import { CLEAR_LEAD, type FittedSample } from "../fit/fit-sample.ts";
import { rounded } from "../from-data/rounded.ts";
import { bestAge, costRate, type UnitCosts } from "./renewal.ts";
import type { Verdict } from "./replace-contract.ts";
import { judge } from "./verdict.ts";

/** An age that costs this share more than the best one is another decision. */
const NOTABLE_LOSS = 0.02;

function otherDecision(
  rival: FittedLaw,
  costs: UnitCosts,
  verdict: Verdict,
  age: number | undefined,
): string | undefined {
  const other = judge(rival, costs).verdict;
  if (other !== "replace") return verdict === "replace" ? `the verdict is ${other}` : undefined;
  const law = FAMILIES[rival.family].lawAt(rival.estimate.value);
  const best = bestAge(law, costs);
  if (age === undefined) return `replacing at age ${rounded(best)} would pay`;
  const loss = costRate(law, costs, age) / costRate(law, costs, best) - 1;
  return loss > NOTABLE_LOSS
    ? `the best age is ${rounded(best)}, and ${rounded(age)} costs ${rounded(100 * loss)}% more`
    : undefined;
}

/** Doubts about a decision for a lone unit: `age` is its best age, if the verdict is to replace. */
export function* decisionDoubts(
  { result, laws, chosen }: FittedSample,
  costs: UnitCosts,
  verdict: Verdict,
  age: Estimate | undefined,
): Generator<Warning> {
  // Under minimal repair only the Weibull law is offered, so another is no choice to warn of.
  const rivals = costs.isRepaired ? [] : laws.filter((law) => law !== chosen && law.aic < chosen.aic + CLEAR_LEAD);
  for (const rival of rivals) {
    const difference = otherDecision(rival, costs, verdict, age?.value);
    if (!difference) continue;
    const fits = rival.aic < chosen.aic ? "fits better" : "fits nearly as well";
    yield {
      code: "family-changes-decision",
      message: `The ${rival.family} law ${fits}, and changes the decision: under it ${difference}.`,
    };
  }
  if (age && age.value > result.counts.longest) {
    yield {
      code: "age-beyond-data",
      message:
        `The best age, ${rounded(age.value)}, lies beyond the data, which end at ${rounded(result.counts.longest)}. ` +
        "It rests on the law's form alone; fit again when older units have been seen.",
    };
  }
}

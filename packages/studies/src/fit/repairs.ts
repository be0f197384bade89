import { type FittedLaw, fitLaws, type LifetimeSample, obstacleToFit } from "@monro/data";
import type { Warning } from "@monro/simulation";
import { CLEAR_LEAD } from "./fit-sample.ts";

/**
 * Repeated failures under minimal repair, after which an asset is as old as it was. The stretch from one failure to the
 * next is then a lifetime that came under observation at the first, so the Weibull fit is that of the power-law process.
 */
export function asRepaired(sample: LifetimeSample): LifetimeSample {
  const { assetAge } = sample;
  if (!assetAge) return sample;
  const [time, upper, entry] = [sample.time, sample.upper, sample.entry].map((ages) =>
    ages.map((age, row) => age + assetAge[row]!),
  );
  return { ...sample, time: time!, upper: upper!, entry: entry!, assetAge: undefined };
}

/** Warns where repeated failures, which `renewed` takes for fresh starts, are explained better by the asset's own age. */
export function* repairDoubts(sample: LifetimeSample, renewed: FittedLaw): Generator<Warning> {
  const repaired = asRepaired(sample);
  if (!sample.assetAge || renewed.hasKnownShape || obstacleToFit(repaired)) return;
  const [rival] = fitLaws(repaired, ["weibull"]);
  if (!rival || rival.aic > renewed.aic - CLEAR_LEAD) return;
  yield {
    code: "repair-not-renewal",
    message:
      `Assets fail ${rival.estimate.value[1]! > 0 ? "more" : "less"} often as they age, so a repair does not make one as ` +
      "good as new, which this fit assumes. For repairs that leave an asset as old as it was, give replace --repair-cost.",
  };
}

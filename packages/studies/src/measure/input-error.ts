import type { Sampler } from "@monro/estimators";
import type { Warning } from "@monro/simulation";
import { type Estimate, estimateOf, type Probe, sum } from "@monro/statistics";
import type { ErrorSources } from "../run/run-contract.ts";

/** For a study that does not measure the inputs' error. */
export const INPUTS_HELD: Warning = {
  code: "inputs-held",
  message: "Inputs are held at their values, so the intervals leave out their standard errors.",
};

/** How each number of an observation moves with each uncertain input: `[input][number]`. */
export type Sensitivities = readonly (readonly number[])[];

/** Measures them by differences across half a standard error either way, with common numbers. */
export async function measureSensitivities(sampler: Sampler, probe: Probe): Promise<Sensitivities> {
  const { coordinates, inputCovariance } = sampler.problem;
  const first = coordinates.length - inputCovariance.length;
  const steps = inputCovariance.map((row, input) => Math.sqrt(row[input]!) / 2);
  const work = Math.floor(probe.work / (2 * steps.length));
  const observations = await sampler.observe(
    steps.flatMap((step, input) =>
      [-step, step].map((offset) => ({
        ...probe,
        work,
        theta: probe.theta.with(first + input, probe.theta[first + input]! + offset),
      })),
    ),
  );
  return steps.map((step, input) => {
    const [below, above] = [observations[2 * input]!.estimate.value, observations[2 * input + 1]!.estimate.value];
    return above.map((high, index) => (step > 0 ? (high - below[index]!) / (2 * step) : 0));
  });
}

/** Adds the inputs' error to one number's, by the delta method (Glynn 1987, §2), and says where the total comes from. */
export function withInputError(
  simulated: Estimate,
  slopes: readonly number[],
  { coordinates, inputCovariance }: Sampler["problem"],
): { estimate: Estimate; sources: ErrorSources } {
  const shares = inputCovariance.map((row, input) =>
    sum(row.map((entry, other) => slopes[input]! * entry * slopes[other]!)),
  );
  const variance = Math.max(0, sum(shares));
  // Where correlated inputs offset each other a share is negative, so the total is split by the shares' sizes.
  const size = sum(shares.map(Math.abs)) || 1;
  const labels = coordinates.slice(coordinates.length - shares.length).map(({ label }) => label);
  const inputs = labels.map((label, input) => [label, Math.sqrt((variance * Math.abs(shares[input]!)) / size)]);
  return {
    estimate: estimateOf(simulated.value, Math.sqrt(simulated.stderr ** 2 + variance)),
    sources: { simulation: simulated.stderr, inputs: Object.fromEntries(inputs) },
  };
}

import { expect } from "vitest";

/**
 * The estimate is within 4 standard errors of the truth, which right code misses on 1 seed in 16,000, and its error is
 * below `power`, or a noisy estimator would pass whatever its bias. `power` defaults to 1% of the truth.
 */
export function expectAgreement(estimate, truth, power = 0.01 * Math.abs(truth)) {
  const { value, stderr } = estimate;
  expect(Math.abs(value - truth), `${value} ± ${stderr} against ${truth}`).toBeLessThanOrEqual(4 * stderr + 1e-12);
  expect(stderr, `the error of ${value}`).toBeLessThan(power);
}

/** The derivative of a formula, by a central difference. */
export function slopeOf(f, x) {
  return (f(x + 1e-5) - f(x - 1e-5)) / 2e-5;
}

export function codesOf({ warnings }) {
  return warnings.map(({ code }) => code);
}

/** The error that a promise rejects with. */
export async function failureOf(promise) {
  const outcome = await promise.then(
    (result) => ({ result }),
    (error) => ({ error }),
  );
  expect(outcome).toHaveProperty("error");
  return outcome.error;
}

import { createHash } from "node:crypto";
import { runJob } from "@monro/estimators";
import { fingerprintsOf } from "./fingerprint.ts";
import { seededResults, seededTrial } from "./seeded-calls.ts";

/** A model's fingerprints. Where they cannot see its data, the exact one also covers the results of a few seeded calls. */
export async function identify(model: unknown): Promise<{ exact: string; lasting: string }> {
  const { exact, lasting, isPartial } = fingerprintsOf(model);
  const trial = isPartial ? seededTrial(model) : undefined;
  if (trial === undefined) return { exact, lasting };
  const results = await seededResults(() => Promise.all(trial.jobs.map((job) => runJob(model, trial.setup, job))));
  return { exact: createHash("sha256").update(`${exact} ${results}`).digest("hex"), lasting };
}

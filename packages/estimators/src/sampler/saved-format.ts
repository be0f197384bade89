import type { Json } from "../job.ts";
import type { Findings, SavedSampler } from "./model-sampler.ts";

/** What a checkpoint of format 1 holds of a sampler. */
interface FirstFormat extends Omit<SavedSampler, "estimation" | "findings"> {
  readonly lab: SavedSampler["estimation"];
  readonly findings: Omit<Findings, "discontinuities"> & { readonly hazards: Findings["discontinuities"] };
}

/** A saved sampler of any release, in today's form. */
export function upgradedSampler(saved: Json): SavedSampler {
  const known = saved as unknown as SavedSampler | FirstFormat;
  if (!("lab" in known)) return known;
  const { lab, findings, ...choice } = known;
  const { hazards, ...kept } = findings;
  return { ...choice, estimation: lab, findings: { ...kept, discontinuities: hazards } };
}

import type { Sampler } from "@monro/estimators";
import type { RunSummary } from "./run-contract.ts";

/** How a sampler has run its model. */
export function engineOf({ engine, detour }: Sampler): Pick<RunSummary, "engine" | "compiler"> {
  return engine === "compiled" ? { engine, compiler: detour ? "general" : "fast" } : { engine };
}

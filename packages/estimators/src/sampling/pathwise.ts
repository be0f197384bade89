import type { DrawMode } from "@monro/engines";
import type { Context, Method } from "../method.ts";
import { directionKernel } from "../policy/direction-kernel.ts";
import { carryMeans, designMeans } from "./means.ts";
import { leastCalls } from "./shares.ts";

/** Every draw keeps its uniform. */
export const PATHWISE: DrawMode = { scored: "none" };

/** The obstacle of every method that must see and repeat the model's draws. */
export function hiddenDraws({ compiled }: Context): string | undefined {
  if (!compiled.problem.repeatable) return "the model says `repeatable: false`, so its draws cannot be held fixed";
  if (compiled.setup.outside)
    return "the model returns a promise or calls `random.seed()`, so its draws are out of sight";
  return undefined;
}

/** Infinitesimal perturbation analysis: the derivative of each path, with its uniforms held fixed. */
export const pathwiseMethod: Method = {
  name: "pathwise",
  options: {},
  kernels: [directionKernel],
  sweeps: true,
  drawMode: () => PATHWISE,
  obstacle: hiddenDraws,
  leastWork: (context) => leastCalls(context) * context.compiled.engine.workPerCall(PATHWISE),
  design: (context, probe) => designMeans(context, probe, PATHWISE),
  carry: (context, steps) => carryMeans(context, steps, PATHWISE),
};

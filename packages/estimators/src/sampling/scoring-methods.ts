import type { DrawMode } from "@monro/engines";
import { lagWindowMethod } from "../long-run/lag-window.ts";
import type { Context, Method, MethodOptions, OptionRule } from "../method.ts";
import { hiddenDraws } from "./pathwise.ts";
import { designScored, scoredKernel } from "./scored.ts";
import { scoredDrawMode } from "./scored-draws.ts";

const CHOICES = ["pathwise", "likelihood-ratio"];

const BASELINE: OptionRule = { meaning: "centre the result before scoring it; true by default", accepts: "boolean" };

/** In the long run a score over all the past has infinite variance, so there these methods credit it within a window. */
function scoringMethod(name: string, scored: DrawMode["scored"], options: Method["options"]): Method {
  const scoring = (context: Context): Context => ({ ...context, options: { ...context.options, scored } });
  const drawMode = (chosen: MethodOptions): DrawMode => scoredDrawMode({ ...chosen, scored });
  return {
    name,
    options: { ...options, baseline: BASELINE },
    kernels: [scoredKernel, ...lagWindowMethod.kernels],
    sweeps: true,
    drawMode,
    obstacle: hiddenDraws,
    leastWork: (context) =>
      context.compiled.problem.longRun
        ? lagWindowMethod.leastWork(scoring(context))
        : context.compiled.engine.workPerCall(drawMode(context.options)),
    design: (context, probe) =>
      context.compiled.problem.longRun
        ? lagWindowMethod.design(scoring(context), probe)
        : designScored(context, probe, drawMode(context.options)),
    carry(context, steps) {
      const carried = lagWindowMethod.carry!(scoring(context), steps);
      return (theta, now) => carried(theta, scoring(now));
    },
  };
}

/** Pathwise for some draws and the likelihood ratio for the others (L'Ecuyer 1990, §2): by default, the discrete ones. */
export const hybridMethod: Method = scoringMethod("hybrid", "discrete", {
  "stream.*": { meaning: "how to treat the draws of a named stream", accepts: CHOICES },
  "draw.*": { meaning: "how to treat one kind of draw, such as draw.exponential", accepts: CHOICES },
});

/** Every draw keeps its value and is scored; what theta does directly still flows along the path. */
export const likelihoodRatioMethod: Method = scoringMethod("likelihood-ratio", "all", {});

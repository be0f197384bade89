import { figureOf, unknownFigure } from "../../driver/figure.ts";
import { roughFinding } from "../../driver/finding.ts";
import { nearbyStages, poolStages } from "./local/pooling.ts";
import type { Stage } from "./local/stage.ts";
import type { Phase } from "./phase.ts";
import { leastStageWork, planStage, readStage } from "./stage-design.ts";

/** The only phase where no parameter is continuous: it measures the objective ever more closely. */
export interface Measure {
  readonly phase: "measure";
  readonly stages: readonly Stage[];
}

const NOWHERE = { point: [], widths: [], secantShare: 0, secantsTaken: 0, finding: roughFinding([]) };

export const measure: Phase<Measure> = {
  plan: (_, ground, room) =>
    planStage(NOWHERE, room ?? Math.max(Math.floor(ground.spent / 2), leastStageWork(ground)), ground),

  absorb: ({ stages }, replies, ground) => ({
    phase: "measure",
    stages: [...stages.slice(-12), readStage(replies, ground)],
  }),

  finding({ stages }, { task }) {
    if (stages.length === 0) return roughFinding([]);
    const { estimate, inputSlopes, work, drifting } = poolStages(nearbyStages(stages, []), task.inputCovariance.length);
    const quantities = estimate.value.map((value, q) =>
      drifting ? unknownFigure(value) : figureOf(estimate, q, inputSlopes?.map((slopes) => slopes[q]!) ?? null),
    );
    return { ...roughFinding([]), quantities, work, steady: !drifting, drifting };
  },
};

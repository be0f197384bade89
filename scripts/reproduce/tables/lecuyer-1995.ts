import { type WhatifPoint, type WhatifResult, whatif } from "monro";
import { importanceSampling } from "monro/estimators";
import type { Case } from "../cases/case.ts";
import { busyCyclesAt, fixedHorizon, twoPoint } from "../cases/lecuyer-1995.ts";
import { seedOf, varianceLine } from "../measures.ts";
import type { Line, Table } from "../table.ts";

const thetaOf = ({ set }: Case): number => set.theta as number;

/**
 * The lines of one run at θ₀, with points `spacing` apart. From `wildFrom` up the variance is over a million or
 * infinite, and the line says only whether the point was marked unreliable.
 */
function curveLines(problems: readonly Case[], sampledAt: number, spacing: number, wildFrom = Infinity): Line[] {
  const [low, high] = [thetaOf(problems[0]!), thetaOf(problems.at(-1)!)];
  const runs = new Map<number, Promise<WhatifResult>>();
  const pointAt = async (theta: number, effort: number): Promise<WhatifPoint> => {
    const options = {
      vary: { theta: [low, high] as const },
      points: Math.round((high - low) / spacing) + 1,
      set: { theta: sampledAt },
    };
    if (!runs.has(effort))
      runs.set(effort, whatif(problems[0]!.model, { ...options, budget: 1e6 * effort, seed: seedOf(low, sampledAt) }));
    return (await runs.get(effort)!).curve.find(({ at }) => at === theta)!;
  };
  return problems.flatMap((problem): Line[] => {
    const theta = thetaOf(problem);
    const row = `θ₀ = ${sampledAt}, θ = ${theta}`;
    if (theta >= wildFrom) {
      const measure: Line["measure"] = async (effort) => ({
        value: (await pointAt(theta, effort)).reliable ? 0 : 1,
        stderr: 0,
      });
      return [{ row, estimator: "marked unreliable", exact: 1, measure }];
    }
    return [
      {
        row,
        estimator: "mean",
        exact: problem.mean,
        measure: async (effort) => (await pointAt(theta, effort)).objective,
      },
      {
        row,
        estimator: "derivative",
        exact: problem.derivative,
        scale: 2 * problem.derivative,
        measure: async (effort) => (await pointAt(theta, effort)).derivative!,
      },
    ];
  });
}

export const fixedHorizonCurve: Table = {
  title: "§4.1: the first 10 customers, from one run. The variance is finite for θ < 2θ₀",
  lines: curveLines(fixedHorizon, 0.5, 0.1, 0.9),
};

export const fixedHorizonVariances: Table = {
  title: "§4.1: the variance of one replication of h·L·S, drawn at θ₀ = 0.5",
  lines: [38.19981, 21.24622, 80.94761].map((exact, at) =>
    varianceLine(fixedHorizon[at]!, "h·L·S", exact, importanceSampling, { "at.theta": 0.5 }),
  ),
};

export const twoPointCurve: Table = {
  title: "§4.2: two service times, from one run. Every moment is finite",
  lines: curveLines(twoPoint, 0.5, 0.1),
};

export const busyCycleCurves: Table = {
  title:
    "§4.3: customers in a busy cycle, from one run. The variance is finite for θ < 2θ₀ / (1 + √θ₀): 0.276, 0.586, 0.845. The paper's intervals, which only suffice, end at 0.2407, 0.5450, 0.8233",
  lines: [
    ...curveLines(busyCyclesAt(0.1, 0.24, 0.3), 0.2, 0.02, 0.3),
    ...curveLines(busyCyclesAt(0.4, 0.5, 0.55, 0.58, 0.6), 0.5, 0.01, 0.58),
    ...curveLines(busyCyclesAt(0.8, 0.85), 0.8, 0.05, 0.85),
  ],
};

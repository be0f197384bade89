import { LEAST_FREEDOM, rangeFigure } from "../../driver/figure.ts";
import type { Finding } from "../../driver/finding.ts";
import type { Task } from "../../driver/task.ts";
import { clamp } from "../../geometry/vectors.ts";
import type { Stage } from "./local/stage.ts";

/** Where a lone parameter's slope was last seen, free of noise, to be negative and to be positive. */
export type Bracket = readonly [falling: number, rising: number];

export const NO_BRACKET: Bracket = [-Infinity, Infinity];

export function narrowed([falling, rising]: Bracket, { point, estimate, quantities }: Stage, task: Task): Bracket {
  const [place, slope] = [point[0]!, estimate.value[quantities]!];
  const doubt = Math.max(...estimate.errors.map((part) => Math.abs(part[quantities]!)), estimate.bias[quantities]!);
  const isExact = estimate.freedom > 0 && doubt < 1e-6 * Math.abs(slope);
  if (
    task.coordinates.some(({ kind }) => kind === "input") ||
    task.dimension > 1 ||
    task.constraintNames.length > 0 ||
    !isExact
  )
    return NO_BRACKET;
  return slope < 0 ? [place, rising > place ? rising : Infinity] : [falling < place ? falling : -Infinity, place];
}

/** At a kink no quadratic fits, but a change of sign holds a minimum all the same. */
export function withinBracket(finding: Finding, [falling, rising]: Bracket, latest: Stage): Finding {
  const [figure] = finding.point;
  if (figure!.freedom >= LEAST_FREEDOM || !Number.isFinite(rising - falling) || finding.drifting) return finding;
  const point = [rangeFigure(clamp(figure!.value, falling, rising), falling, rising)];
  const way = rising - falling + Math.abs(figure!.value - latest.point[0]!);
  const quantities = finding.quantities!.map((own, q) => ({
    ...own,
    bias: own.bias + 4 * way * Math.abs(latest.estimate.value[latest.quantities + q]!),
  }));
  return { ...finding, point, quantities, standings: ["free"], steady: true };
}

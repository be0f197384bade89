import { sum } from "@monro/statistics";
import { roughFinding } from "../../driver/finding.ts";
import { slopesOf } from "../../driver/slopes.ts";
import { type Setting, sampleWork, smallWork } from "../../driver/task.ts";
import { type Automatic, automatic } from "../../gains/automatic.ts";
import { clamped, project } from "../../geometry/region.ts";
import { combination, filled, minus, type Vector } from "../../geometry/vectors.ts";
import { type Phase, roughRequest } from "./phase.ts";
import type { Search } from "./search.ts";

/** The second phase: Robbins–Monro with normalised steps. It makes the most of a small budget. */
export interface Settle {
  readonly phase: "settle";
  readonly gain: Automatic;
  /** The later half of the iterates, with the newest last. */
  readonly iterates: readonly Vector[];
  readonly count: number;
  /** The least objective at an iterate that had a slope, and the objective at each iterate since the last of those. */
  readonly seen?: { readonly least: number; readonly level: Vector } | undefined;
}

/** So many iterates in a row without any slope are on a plateau. Fewer would often be a run of calls without an event. */
const PLATEAU = 4;
/** After a plateau the steps are cut to this share. */
const RETREAT = 1 / 4;

/** Small steps cannot share threads, and give no interval, so Newton's stages take over after so many. */
const MOST_ITERATIONS = { replications: 300, chain: 100 };

export function openSettle({ point, signs }: Search): Settle {
  return { phase: "settle", gain: { search: signs, settling: null }, iterates: [point], count: 0 };
}

/**
 * A hundred gradients for each coordinate and one more; for chains, whose least batch is long, ten batches. A lone
 * parameter's curvature is cheap to measure, so it goes on to Newton's stages, and to an interval, much sooner.
 */
export function hasSettled({ count }: Settle, setting: Setting): boolean {
  const { longRun, dimension } = setting.task;
  if (longRun) return count >= Math.min(MOST_ITERATIONS.chain, 10 * (dimension + 1));
  const gradients = dimension === 1 ? 40 : 100 * (dimension + 1);
  return (
    count >= Math.min(MOST_ITERATIONS.replications, (gradients * sampleWork(setting)) / smallWork(setting, "gradients"))
  );
}

/** Goes back to where the phase began, with shorter steps, if a long one has landed on a plateau that is worse than a point before it. */
function offPlateau({ gain: { search, settling }, seen }: Settle): Settle | undefined {
  if (!(settling && seen && seen.level.length >= PLATEAU)) return undefined;
  const isWorse = sum(seen.level) / seen.level.length > seen.least;
  const reach = settling.reach.map((far, i) => Math.max(RETREAT * far, Math.min(far, search.strides[i]!)));
  if (!isWorse || reach.every((far, i) => far === settling.reach[i])) return undefined;
  return { phase: "settle", gain: { search, settling: { ...settling, reach } }, iterates: [settling.origin], count: 0 };
}

export const settle: Phase<Settle> = {
  plan: ({ iterates }, ground, room) => roughRequest(iterates.at(-1)!, smallWork(ground, "gradients"), ground, room),

  absorb({ gain, iterates, count, seen }, [reply], { region, task }) {
    const theta = iterates.at(-1)!;
    const gradient = slopesOf(reply!.estimate.value, { quantities: reply!.quantities, dimension: task.dimension }, 0);
    const { step, state } = automatic.update(gain, gradient, { n: count + 1, theta, region });
    const next = clamped(region, minus(theta, step));
    const value = reply!.estimate.value[0]!;
    const after: Settle = {
      phase: "settle",
      gain: state,
      iterates: [...iterates.slice(count % 2), next],
      count: count + 1,
      seen: gradient.some(Boolean)
        ? { least: Math.min(seen?.least ?? value, value), level: [] }
        : seen && { ...seen, level: [...seen.level, value] },
    };
    return offPlateau(after) ?? after;
  },

  finding({ iterates }, { region }) {
    const average = combination(iterates, filled(iterates.length, 1 / iterates.length));
    return roughFinding(project(region, average) ?? iterates.at(-1)!);
  },
};

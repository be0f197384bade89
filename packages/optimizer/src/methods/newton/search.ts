import { roughFinding } from "../../driver/finding.ts";
import { slopesOf } from "../../driver/slopes.ts";
import { noisyConstraints, type Reply, smallestBatches, smallWork } from "../../driver/task.ts";
import { type SignSearch, signSearch } from "../../gains/sign-search.ts";
import { evenPoint } from "../../geometry/even-points.ts";
import { halfwayToBounds, project } from "../../geometry/region.ts";
import { clamp, combination, minus, scaled, times, type Vector } from "../../geometry/vectors.ts";
import { type Ground, type Phase, roughRequest } from "./phase.ts";

/** The first phase: it finds the scale of each coordinate from the signs of small batches. */
export interface Search {
  readonly phase: "search";
  readonly point: Vector;
  readonly signs: SignSearch;
  /** In smallest batches. */
  readonly batch: number;
}

/** A batch grows by this factor after a gradient that may have been noise, up to the largest. */
const GROWTH = 1.15;
const LARGEST_BATCH = 32;
/** For so many moves, a broken constraint without a slope is taken to pull against the objective. */
const BLIND_MOVES = 14;

export function openSearch(point: Vector, { region, task }: Pick<Ground, "region" | "task">, leastBatch = 0): Search {
  const batch = Math.max(leastBatch, smallestBatches(task));
  // A search that has jumped from a far start must not stride on that start's scale, or it steps straight back.
  const scale = region.scale.map((own, i) => (leastBatch > 0 ? clamp(Math.abs(point[i]!), own / 100, own) : own));
  const signs = signSearch.init({ n: 1, theta: point, region: { ...region, scale } });
  // Parameters that start alike may have the same slopes for ever. Unequal strides part them, by at most a third.
  const strides = signs.strides.map((stride, i) =>
    point.indexOf(point[i]!) === point.lastIndexOf(point[i]!)
      ? stride
      : stride * (2 / 3 + (2 / 3) * evenPoint(i, 1)[0]!),
  );
  return { phase: "search", point, signs: { ...signs, strides }, batch };
}

/** The gradient to descend: that of the broken constraints if there are any, else the objective's. */
function pullOf({ signs }: Search, { estimate: { value }, quantities }: Reply, { task }: Ground): Vector {
  const shape = { quantities, dimension: task.dimension };
  const objective = slopesOf(value, shape, 0);
  const broken = noisyConstraints(task).filter((j) => value[1 + j]! > 0);
  if (broken.length === 0) return objective;

  const sizeOf = (slopes: Vector) => Math.hypot(...times(slopes, signs.strides));
  const pulls = broken.map((j) => slopesOf(value, shape, 1 + j)).filter((slopes) => sizeOf(slopes) > 0);
  if (pulls.length > 0)
    return combination(
      pulls,
      pulls.map((slopes) => 1 / sizeOf(slopes)),
    );
  return scaled(objective, signs.count < BLIND_MOVES ? -1 : 0);
}

export const search: Phase<Search> = {
  plan: ({ point, batch }, ground, room) =>
    roughRequest(point, batch * smallWork(ground, "gradients"), ground, room).map((probe) => ({ ...probe, far: true })),

  absorb(state, [reply], ground) {
    const { point, signs, batch } = state;
    const { region } = ground;
    const position = { n: signs.count + 1, theta: point, region };
    const { step, metric, state: next } = signSearch.update(signs, pullOf(state, reply!, ground), position);
    return {
      phase: "search",
      point: project(halfwayToBounds(region, point), minus(point, step), metric) ?? point,
      signs: next,
      batch: next.wavered ? clamp(LARGEST_BATCH, batch, GROWTH * batch) : batch,
    };
  },

  finding: ({ point }) => roughFinding(point),
};

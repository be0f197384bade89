import { halfwayToBounds, project } from "../geometry/region.ts";
import { clamp, minus } from "../geometry/vectors.ts";
import type { GainRule, GainUpdate, Position } from "./gain-rule.ts";
import { type Normalised, normalised } from "./normalised.ts";
import { hasFoundScale, type SignSearch, signSearch } from "./sign-search.ts";

export interface Automatic {
  readonly search: SignSearch;
  /** Set once the search has found the scale. */
  readonly settling: Normalised | null;
}

/** The search ends with strides well below the distance that noise may have left it from the optimum. */
const [LEAST_REACH, MOST_REACH] = [4, 16];

function settle({ search, settling }: Automatic, gradient: readonly number[], position: Position) {
  const { theta, region } = position;
  const firstReach = (stride: number, i: number) =>
    clamp(Math.max(Math.abs(theta[i]!), region.scale[i]!) / 2, LEAST_REACH * stride, MOST_REACH * stride);
  const rule = normalised(settling?.reach ?? search.strides.map(firstReach));
  const { step, metric, state } = rule.update(settling ?? rule.init(position), gradient, position);
  const next = project(halfwayToBounds(region, theta), minus(theta, step), metric) ?? theta;
  return { step: minus(theta, next), metric, state: { search, settling: state } };
}

/** The gain with nothing to tune: a search by signs finds the scale, and normalised steps go on from there. */
export const automatic: GainRule<Automatic> = {
  init: (position) => ({ search: signSearch.init(position), settling: null }),

  update(state, gradient, position): GainUpdate<Automatic> {
    if (hasFoundScale(state.search)) return settle(state, gradient, position);
    const update = signSearch.update(state.search, gradient, position);
    return { ...update, state: { search: update.state, settling: null } };
  },
};

import type { Warning } from "@monro/simulation";
import type { SampledLaw } from "@monro/statistics";
import type { Context, Memory } from "../method.ts";
import { describeRequest, type LawRequest, requestsOf } from "./law-requests.ts";
import { tailOf } from "./support.ts";

/** How many observations one statistic of one batch rests on. */
export type Footing = {
  /** The position of its output. */
  readonly at: number;
  /** Those beyond its level. A share rests on all of them. */
  readonly beyond: number;
  /** The most degrees of freedom that its error can have. */
  readonly freedom: number;
};

/** The worst footing among the largest batches of a run, which may be at several points, and the work of one of them. */
type Scantest = Footing & { readonly work: number };

/** With fewer beyond a level, the count in the tail is too far from normal for an interval to hold. */
const AMPLE_BEYOND = 30;

/**
 * The observations beyond a level give up one degree of freedom for where the tail starts, and one for its mean. Those
 * of one block may be a single burst, so they count as one.
 */
export function footingOf(law: SampledLaw, call: Pick<LawRequest, "kind" | "argument">): Omit<Footing, "at"> {
  if (call.kind === "shareAbove") return { beyond: law.weight, freedom: law.blocksWithin(-Infinity, Infinity) - 1 };
  const [beyond, start] = [law.weight * tailOf(call), law.quantile(call.argument)];
  const isLow = call.kind === "quantile" && call.argument < 0.5;
  const blocks = isLow ? law.blocksWithin(-Infinity, start) : law.blocksWithin(start, Infinity);
  return { beyond, freedom: Math.max(0, Math.min(Math.round(beyond) - 2, blocks - 1)) };
}

export function learnFootings({ memory }: Context, footings: readonly Footing[], work: number): Memory {
  const known = memory.scantest as Scantest | undefined;
  if (footings.length === 0 || (known && work < known.work)) return {};
  const rivals = known?.work === work ? [known, ...footings] : footings;
  return { scantest: { ...rivals.reduce((worst, one) => (one.beyond < worst.beyond ? one : worst)), work } };
}

/** Warns where even the largest batch at some point had few observations beyond a level. */
export function lawWarnings({ compiled, memory }: Context): Warning[] {
  const scantest = memory.scantest as Scantest | undefined;
  if (!scantest || scantest.beyond >= AMPLE_BEYOND) return [];
  const request = requestsOf(compiled).find(({ at }) => at === scantest.at)!;
  const message =
    `${describeRequest(request)} is too far out for this run: in one of the largest batches it rested on ` +
    `${Math.round(scantest.beyond)} observations, so its interval is rough. Raise the budget.`;
  return [{ code: "far-tail", message }];
}

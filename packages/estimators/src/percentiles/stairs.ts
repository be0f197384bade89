// The statistics of a discrete law are staircases. A search cannot follow them, and differences give their mean slope.
import type { Warning } from "@monro/simulation";
import { type SampledLaw, type Statistic, Z95 } from "@monro/statistics";
import type { Context, Memory } from "../method.ts";
import { describeRequests, type LawRequest } from "./law-requests.ts";

/** What one batch shows of a statistic at one theta, where the law is discrete. */
export interface Stair {
  /** The position of its output. */
  readonly at: number;
  /** The step to the next value, for a quantile whose level is too near the edge between the two to tell. */
  readonly doubt: number;
  /** Whether a step stands out of the noise. One of a cent in a large sum does not. */
  readonly isHigh: boolean;
  /** Whether its argument moves with theta, or the slopes along the paths carry atoms towards a share's argument. */
  readonly slides: boolean;
  /** What brings it to a step by moving: the weight above a quantile's atom, or the atoms beside a share's argument. */
  readonly marks: readonly number[];
}

export function stairOf(law: SampledLaw, { at, kind, argument, moves }: LawRequest, statistic: Statistic): Stair[] {
  if (kind === "tailMean") return [];
  const x = kind === "quantile" ? law.quantile(argument) : argument;
  const atoms = law.atomsAround(x);
  if (atoms.length < 2) return [];
  const above = (value: number): number => law.shareAbove(value).value;
  const halfWidth = Z95 * Math.hypot(...statistic.influence);
  const step =
    kind === "quantile" ? Math.max(x - atoms[0]!, atoms.at(-1)! - x) : above(atoms[0]!) - above(atoms.at(-1)!);
  const stair = { at, isHigh: 2 * step > halfWidth };
  if (kind === "quantile") return [{ ...stair, doubt: Math.min(step, halfWidth), slides: moves, marks: [above(x)] }];
  return [{ ...stair, doubt: 0, slides: moves || statistic.slopes.some(({ value }) => value !== 0), marks: atoms }];
}

function stairsIn(memory: Memory): readonly number[] {
  return (memory.stairs as readonly number[] | undefined) ?? [];
}

/** Learns from a gradient's stairs at one theta, and from those at the other points of its differences, if any. */
export function learnStairs({ memory }: Context, stairs: readonly Stair[], beside: readonly Stair[]): Memory {
  const hasMoved = ({ at, marks }: Stair): boolean =>
    beside.some((other) => other.at === at && !other.marks.some((mark) => marks.includes(mark)));
  const met = stairs.filter((stair) => stair.isHigh && (stair.slides || hasMoved(stair)));
  return met.length > 0 ? { stairs: [...new Set([...stairsIn(memory), ...met.map(({ at }) => at)])] } : {};
}

export function stairWarnings({ compiled, memory }: Context): Warning[] {
  if (stairsIn(memory).length === 0) return [];
  const message =
    `${describeRequests(compiled, stairsIn(memory))} moves in steps, since its result takes separate values. A slope of it ` +
    "is an average over those, and an optimum and its intervals may be wrong. A limit on such a result is best a " +
    "fixed number, or a parameter with `integer: true`. `tailMean` has no steps.";
  return [{ code: "stepped-statistic", message }];
}

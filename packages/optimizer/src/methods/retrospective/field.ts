import type { Vector } from "../../geometry/vectors.ts";
import type { Candidate, Rival } from "./candidate.ts";
import type { Ground } from "./ground.ts";
import { breachOf, DECISIVE, judgeAgainst, plausibleBelow, type Verdict } from "./verdict.ts";

/** The leader and the points that have been compared with it. */
export interface Field {
  readonly leader: Candidate;
  readonly rivals: readonly Rival[];
  /** For each free coordinate, the values that have been put to the test: each has its rivals, or no admissible point. */
  readonly posted: readonly Vector[];
  /** The distance at which each is first tried, besides 1. It carries the scale of the problem from leader to leader. */
  readonly strides: Vector;
  /** Whether the joint moves around the leader have been posted. Until then nothing is ruled out. */
  readonly isSurveyed: boolean;
  /** The work at which points were last proposed, and at which the bounds were last swept. */
  readonly proposedAt: number;
  readonly sweptAt: number;
  readonly spent: number;
}

/** A rival with all that follows from its verdict. */
export interface Standing extends Verdict {
  readonly rival: Rival;
  /** Whether it must have its own inner search before it can be ruled out or take the lead, and has not had it. */
  readonly isUntuned: boolean;
  /** Whether it stays in the 95% intervals. */
  readonly isPlausible: boolean;
  /** Whether it has not been beaten for good. */
  readonly isOpen: boolean;
}

/** The samples of a rival's first comparison: enough to tell an error, and few enough to try hundreds of rivals. */
export const FIRST_SAMPLES = 8;
/** Among more free coordinates, joint moves are too many to tune, and are judged at the leader's reals. */
const MOST_TUNED_JOINTLY = 3;

/** The field around a new leader, where nothing has been posted yet. */
export function fieldAround(
  { leader, rivals }: Pick<Field, "leader" | "rivals">,
  { spent, sweptAt }: Pick<Field, "spent" | "sweptAt">,
  { free }: Ground,
): Field {
  return {
    leader,
    rivals,
    posted: free.map(() => []),
    strides: free.map(() => 1),
    isSurveyed: false,
    proposedAt: 0,
    sweptAt,
    spent,
  };
}

/** A round asks for the same standings several times. States never change, so their identity is a safe key. */
const latest = new WeakMap<Field["rivals"], { readonly leader: Candidate; readonly standings: readonly Standing[] }>();

export function standingsOf(field: Field, ground: Ground): readonly Standing[] {
  const { leader, rivals } = field;
  if (latest.get(rivals)?.leader !== leader) latest.set(rivals, { leader, standings: judged(field, ground) });
  return latest.get(rivals)!.standings;
}

function judged({ leader, rivals }: Field, { innerCount, free }: Ground): Standing[] {
  const verdicts = rivals.map(judgeAgainst(leader));
  const limit = plausibleBelow(verdicts.filter(({ against, isTie }) => against < DECISIVE && !isTie).length);
  return rivals.map((rival, k) => {
    const { against, lead, isTie, rank } = verdicts[k]!;
    const mustBeTuned = rival.role === "axis" || (rival.role === "joint" && free.length <= MOST_TUNED_JOINTLY);
    const isUntuned = innerCount > 0 && mustBeTuned && !rival.tuning?.isReady;
    const isSpared = isUntuned || (mustBeTuned && rival.tuning?.isEarly === true);
    const counts = rival.excess.work > 0 || rival.role !== "scout";
    return {
      against,
      lead,
      isTie,
      rank,
      rival,
      isUntuned,
      isPlausible: isSpared || (counts && against < limit),
      isOpen: isSpared || against < DECISIVE,
    };
  });
}

/** Whether more runs of a rival may yet change the answer. */
export function isLive({ isOpen, isTie }: Standing): boolean {
  return isOpen && !isTie;
}

/** Whether it is clear if a candidate meets the constraints on means. */
export function isBeyondDoubt(candidate: Candidate): boolean {
  return Math.abs(breachOf(candidate)) >= DECISIVE;
}

/** How far the contenders reach on one side of a whole number. */
export interface Side {
  readonly k: number;
  readonly sign: number;
  /** The contender that lies farthest that way, if any does. */
  readonly farthest: Standing | undefined;
  /** Its distance from the leader. */
  readonly reach: number;
  /** The distance of the nearest value beyond it that has been ruled out, or lies outside the bounds. */
  readonly wall: number;
  /** Whether that is a bound, so that the values before it are untried. */
  readonly isUnwalled: boolean;
}

/** Both sides of each whole number in turn, given the rivals that may be the best. */
export function sidesOf({ leader, posted }: Field, contenders: readonly Standing[], { task, free }: Ground): Side[] {
  return free.flatMap((position, k) =>
    [-1, 1].map((sign) => {
      const distanceOf = (value: number) => sign * (value - leader.theta[position]!);
      let [farthest, reach]: [Standing | undefined, number] = [undefined, 0];
      for (const contender of contenders) {
        const distance = distanceOf(contender.rival.theta[position]!);
        if (distance > reach) [farthest, reach] = [contender, distance];
      }
      const { min, max } = task.coordinates[position]!;
      const walls = posted[k]!.map(distanceOf).filter((distance) => distance > reach);
      const wall = Math.min(distanceOf(sign > 0 ? max : min) + 1, ...walls);
      return { k, sign, farthest, reach, wall, isUnwalled: walls.length === 0 && wall > reach + 1 };
    }),
  );
}

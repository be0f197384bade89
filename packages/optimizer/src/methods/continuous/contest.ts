// Which of a few points is best, judged on fresh numbers.
import { range } from "@monro/statistics";
import { isSamePoint } from "../../driver/incumbent.ts";
import type { Vector } from "../../geometry/vectors.ts";
import { exploringPoints } from "../direct-search/exploration.ts";
import {
  BATCHES,
  hasStillConstraint,
  isExact,
  Judge,
  noiseOf,
  pooledSeries,
  seriesOf,
} from "../direct-search/paired-batches.ts";
import { type Procedure, together } from "../direct-search/procedure.ts";
import { outcomesAt } from "../direct-search/sample-path.ts";
import { type Change, newPoint } from "./state.ts";
import { pathOf, type StepContext } from "./step-context.ts";

/** A point takes the lead only once it has won with this share of all the work so far, lest a rare cost be missed. */
const CONFIRMING_SHARE = 1 / 8;
/** The spread of 8 batches falls short of the truth by this factor once in 10,000 times, and differences add a little. */
const UNTYPICAL = 5;
/** By the rule of three, an event that so many calls have not met has a chance below 1%. */
const FEWEST_UNSEEN = 300;
/** As many as one line yields minima, and a few from earlier searches. More would each get too little work. */
export const MOST_RIVALS = 8;

interface Contest {
  /** The challenger that proved better than the point, if any. */
  readonly winner: Vector | undefined;
  /** The others, the point too, that were not ruled out, the best first. */
  readonly open: readonly Vector[];
  readonly isExact: boolean;
}

/** A model may be free of noise in one region alone, as where a deadline is always missed. */
function* isExactElsewhere(context: StepContext): Procedure<boolean> {
  const points = [context.incumbent, ...exploringPoints(context.region, context.point, 0, BATCHES)];
  const [once, again] = yield* together([1, 2].map((offset) => outcomesAt(pathOf(context, 0, offset), points)));
  return once!.every((outcome, k) => outcome === null || isExact([outcome, again![k]!]));
}

/** Successive elimination: the samples grow for as long as some challenger looks better than the point. */
export function* contest(context: StepContext, challengers: readonly Vector[], work: number): Procedure<Contest> {
  const { point, spent } = context;
  let field = [point, ...challengers];
  for (let round = 0, each = Math.max(work / field.length, BATCHES * context.costs.values); ; round++, each *= 4) {
    const isLast = each >= CONFIRMING_SHARE * spent;
    const path = pathOf(context, Math.min(each, CONFIRMING_SHARE * spent) / BATCHES, 64 + BATCHES * round);
    const all = yield* seriesOf(path, () => field);
    const judge = new Judge(all[0]!, path.work);
    // A constraint on a chance looks free of noise until its event has come up.
    const isAmple = context.state.isExact || BATCHES * path.work >= FEWEST_UNSEEN;
    const seemsExact = context.noise === 0 && all.every(isExact) && (isAmple || !all.some(hasStillConstraint));
    const exact = seemsExact && (yield* isExactElsewhere(context));
    const ahead = range(1, field.length - 1).filter((k) => judge.best(all, [0, k]) === k);
    const isEnd = isLast || exact || ahead.length === 0;
    // A sample that shows far less noise than the large batches did has missed whatever rare cost makes that noise.
    // Where a constraint binds, that noise is mostly the constraint's, and says nothing of the objective.
    const isTypical = context.control !== undefined || noiseOf(all[0]!, path.work) >= context.noise / UNTYPICAL;
    const isSeen = (k: number) => isAmple || !hasStillConstraint(all[k]!);
    const proven = isEnd && isTypical ? ahead.filter((k) => isSeen(k) && judge.isBetter(all[k]!, all[0]!)) : [];
    const best = proven.length > 0 ? judge.best(all, proven) : 0;
    const others = [...field.keys()].filter((k) => k !== best && !judge.isWorse(all[k]!, all[best]!));
    const open = others.sort((a, b) => judge.excess(all[a]!, all[b]!)).map((k) => field[k]!);
    if (isEnd) return { winner: best > 0 ? field[best] : undefined, open, isExact: exact };
    field = [point, ...open.slice(0, MOST_RIVALS)];
  }
}

/** Ranking and selection among the answer and its rivals: the best mean leads, and clear losers drop out. */
export function* select(context: StepContext): Procedure<Change> {
  const { point, work, state } = context;
  const field = [point, ...state.rivals];
  const path = pathOf(context, work / field.length / BATCHES);
  const fresh = yield* seriesOf(path, () => field);
  const earlier = field.map((one) => state.tally?.all[state.tally.field.findIndex((other) => isSamePoint(one, other))]);
  const calls = path.work + (earlier.includes(undefined) ? 0 : state.tally!.work);
  const all =
    calls > path.work ? fresh.map((series, k) => pooledSeries(series, earlier[k]!, path.work / calls)) : fresh;
  const judge = new Judge(all[0]!, calls);
  const best = judge.best(all);
  const rivals = field.filter((_, k) => k !== best && !judge.isWorse(all[k]!, all[best]!));
  return { rivals, tally: { field, all, work: calls }, ...(best > 0 && newPoint(field[best]!)) };
}

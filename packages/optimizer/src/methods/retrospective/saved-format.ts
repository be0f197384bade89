import { continuousFrom } from "../continuous/state.ts";
import type { LocalSearch } from "../newton/newton.ts";
import { candidateAt, unpaired } from "./candidate.ts";
import { openDescent } from "./descent.ts";
import { fieldAround } from "./field.ts";
import type { Ground } from "./ground.ts";
import { type RetrospectiveSearch, withDescent } from "./search.ts";
import { withTuning } from "./tuning.ts";

/** The search from one start in a checkpoint of format 1. Each contender is a state of Newton's method, the leader's first. */
export interface Climb {
  readonly contenders: readonly LocalSearch[];
  readonly isExploring: boolean;
  readonly spent: number;
}

/** Keeps the leader and its rivals, each with the search for its reals. Their comparisons are made anew. */
export function searchAfterClimb({ contenders, isExploring, spent }: Climb, ground: Ground): RetrospectiveSearch {
  const [leader, ...others] = contenders.map((state) =>
    withTuning(
      candidateAt([], ground),
      { method: "continuous", state: continuousFrom(state), spent: state.spent },
      ground,
    ),
  );
  const rivals = others.filter(({ tuning }) => tuning!.spent > 0).map((candidate) => unpaired(candidate, "scout"));
  const field = fieldAround({ leader: leader!, rivals }, { spent, sweptAt: 0 }, ground);
  const descent = isExploring ? openDescent(leader!, ground) : null;
  return withDescent({ ...field, descent: null, innerSpent: contenders[0]!.spent }, descent, ground);
}

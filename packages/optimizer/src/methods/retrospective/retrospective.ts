import type { Warning } from "@monro/simulation";
import { halfWidthOf } from "../../driver/figure.ts";
import { where } from "../../driver/phrases.ts";
import type { SearchMethod } from "../../driver/search-method.ts";
import type { Setting } from "../../driver/task.ts";
import { answerOf } from "./answer.ts";
import { type Ground, groundOf, type Methods } from "./ground.ts";
import { boxSize, isEnumerable } from "./moves.ts";
import { absorbSearch, openSearch, planSearch, proofWork, type RetrospectiveSearch } from "./search.ts";
import { innerSearch } from "./tuning.ts";

function whyLocalOf({ hasSeveralOptima, rivals }: RetrospectiveSearch, ground: Ground): string | undefined {
  const hasSkipped = rivals.length + 1 < boxSize(ground);
  if (!ground.movesChoices || isEnumerable(ground))
    return hasSeveralOptima && hasSkipped
      ? "The objective has several optima in the whole numbers, and not every point was tried"
      : undefined;
  return hasSkipped || ground.innerCount > 0
    ? "The choices have too many combinations for each to be tried at its best"
    : undefined;
}

function doubtsOf(search: RetrospectiveSearch, ground: Ground): Warning[] {
  const { task, free, movesChoices, inner } = ground;
  const answer = answerOf(search, ground);
  const inDoubt = (areTied: boolean) =>
    where(
      { answer, task },
      (figure, _, i) => free.includes(i) && halfWidthOf(figure) > 0 && (answer.standings[i] === "tied") === areTied,
    );
  const [open, tied] = [inDoubt(false), inDoubt(true)];
  const [code, what, others] = movesChoices
    ? ["choice-in-doubt", "choice", "its contenders"]
    : ["integer-in-doubt", "whole value", "the values in its interval"];
  const whyLocal = whyLocalOf(search, ground);
  const messages = {
    [code]: open
      ? `The best ${what} of ${open} is not settled: this run could not tell ${others} apart. Raise the budget if it matters.`
      : tied &&
        `The best ${what} of ${tied} is not unique: other settings did exactly as well in every run. The result is one of them.`,
    "local-optimum":
      whyLocal &&
      `${whyLocal}, so this answer is only known to be the best nearby. A larger budget or more starts look further.`,
    "integer-ignores-inputs":
      task.inputCovariance.length > 0 &&
      "The whole numbers and choices are the best for the inputs' stated values. The inputs' errors are in the other intervals, but not in theirs.",
  };
  const [method, state] = innerSearch(search.leader, ground);
  const innerDoubts = method.doubts?.(state, inner) ?? [];
  const own = Object.entries(messages).flatMap(([code, message]) => (message ? [{ code, message }] : []));
  return [...own, ...innerDoubts.filter((doubt) => !own.some(({ code }) => code === doubt.code))];
}

/**
 * For whole numbers and choices: a retrospective search, then ranking and selection. Each candidate has an inner search of
 * its own: the choices have one for the whole numbers, and those for the reals.
 */
export function retrospectiveMethod(methods: Methods): SearchMethod<RetrospectiveSearch> {
  const on = (setting: Setting) => groundOf(setting, methods);
  return {
    name: "retrospective",
    open: (theta, setting) => openSearch(theta, on(setting)),
    plan: (search, setting, room) => planSearch(search, on(setting), room),
    foreseen(search, setting) {
      const ground = on(setting);
      const [method, state] = innerSearch(search.leader, ground);
      return ground.innerCount > 0 ? (method.foreseen?.(state, ground.inner) ?? 0) : proofWork(search, ground);
    },
    absorb: (search, replies, setting, room) => absorbSearch(search, replies, on(setting), room),
    answer: (search, setting) => answerOf(search, on(setting)),
    doubts: (search, setting) => doubtsOf(search, on(setting)),
  };
}

import type { Vector } from "../geometry/vectors.ts";
import { methodFor, methodNamed } from "../methods/methods.ts";
import type { Answer } from "./search-method.ts";
import { bestAnswer, isOutdone } from "./starts.ts";
import { type Reply, type Request, type Setting, workOf } from "./task.ts";

/** The search from one start. */
export interface Search {
  /** The name of its `SearchMethod`. */
  readonly method: string;
  readonly state: unknown;
  readonly spent: number;
}

/** All the searches of a run, which take turns by the work that each has had. */
export interface MultiStart {
  readonly searches: readonly Search[];
  /** The positions of the searches that still get work. */
  readonly live: readonly number[];
}

export function openMultiStart(starts: readonly Vector[], setting: Setting): MultiStart {
  const method = methodFor(setting.task);
  return {
    searches: starts.map((theta) => ({ method: method.name, state: method.open(theta, setting), spent: 0 })),
    live: [...starts.keys()],
  };
}

export function answerOf({ method, state }: Search, setting: Setting): Answer {
  return methodNamed(method).answer(state, setting);
}

/** Each live search anew from its answer, with all that it has measured forgotten. */
export function reopenMultiStart({ searches, live }: MultiStart, setting: Setting): MultiStart {
  const method = methodFor(setting.task);
  const reopened = (search: Search): Search => ({
    ...search,
    method: method.name,
    state: method.open(answerOf(search, setting).theta, setting, true),
  });
  return { searches: searches.map((search, k) => (live.includes(k) ? reopened(search) : search)), live };
}

function leadOf({ searches, live }: MultiStart, setting: Setting): number {
  if (live.length === 1) return live[0]!;
  const answers = live.map((k) => answerOf(searches[k]!, setting));
  return live[bestAnswer(answers, setting.task)]!;
}

/** The search whose answer would be reported now. */
export function leadingSearch(multiStart: MultiStart, setting: Setting): Search {
  return multiStart.searches[leadOf(multiStart, setting)]!;
}

/** The search whose turn it is. The end of the budget goes to the one that is reported. */
function turnOf(multiStart: MultiStart, setting: Setting, room: number | undefined): number {
  const { searches, live } = multiStart;
  if (room !== undefined) return leadOf(multiStart, setting);
  return live.reduce((least, k) => (searches[k]!.spent < searches[least]!.spent ? k : least));
}

export function planMultiStart(multiStart: MultiStart, setting: Setting, room?: number): Request {
  const { method, state } = multiStart.searches[turnOf(multiStart, setting, room)]!;
  return methodNamed(method).plan(state, setting, room);
}

/** The work that the next plan commits its search to. */
export function foreseenWork(multiStart: MultiStart, setting: Setting): number {
  const { method, state } = multiStart.searches[turnOf(multiStart, setting, undefined)]!;
  return methodNamed(method).foreseen?.(state, setting) ?? 0;
}

export function absorbMultiStart(
  multiStart: MultiStart,
  replies: readonly Reply[],
  setting: Setting,
  room?: number,
): MultiStart {
  const turn = turnOf(multiStart, setting, room);
  const { method, state, spent } = multiStart.searches[turn]!;
  const next = methodNamed(method).absorb(state, replies, setting, room);
  const search = { method, state: next, spent: spent + workOf(replies) };
  const successor = methodNamed(method).successor?.(next, search.spent, setting);
  const searches = multiStart.searches.with(turn, { ...search, ...successor });
  const others = multiStart.live.filter((k) => k !== turn);
  const wasRough = replies.length === 1 && replies[0]!.estimate.freedom === 0;
  if (others.length === 0 || wasRough) return { ...multiStart, searches };
  const own = answerOf(searches[turn]!, setting);
  const isRetired = others.some((k) => isOutdone(own, answerOf(searches[k]!, setting), setting.task));
  return { searches, live: isRetired ? others : multiStart.live };
}

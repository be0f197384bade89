import type { Vector } from "../geometry/vectors.ts";
import { absorbClassical, auditedAnswer, type Classical, planClassical } from "./classical.ts";
import { type Answer, answerOf } from "./integers/answer.ts";
import { absorbClimb, type Climb, openClimb, planClimb } from "./integers/climb.ts";
import { bestAnswer, isOutdone, startsOf } from "./starts.ts";
import type { Reply, Request, Setting } from "./task.ts";

/** All the searches of a run, which take turns by the work that each has had. */
export interface Course {
  readonly climbs: readonly Climb[];
  /** The positions of the climbs that still get work. */
  readonly live: readonly number[];
  readonly classical: Classical | null;
}

/** The classical recursion gets so many times the work of the search that audits it. */
const CLASSICAL_SHARE = 3;

export function openCourse(setting: Setting): Course {
  const starts: Vector[] = startsOf(setting.task);
  return {
    climbs: starts.map((theta) => openClimb(theta, setting)),
    live: [...starts.keys()],
    classical: setting.task.gain === undefined ? null : { theta: starts[0]!, n: 0, spent: 0 },
  };
}

function winnerOf({ climbs, live }: Course, setting: Setting): number {
  if (live.length === 1) return live[0]!;
  return live[
    bestAnswer(
      live.map((k) => answerOf(climbs[k]!, setting)),
      setting.task,
    )
  ]!;
}

export function answerOfCourse(course: Course, setting: Setting): Answer {
  const answer = answerOf(course.climbs[winnerOf(course, setting)]!, setting);
  return course.classical ? auditedAnswer(course.classical, answer) : answer;
}

/** The climb whose turn it is, or −1 for the classical recursion. The end of the budget goes to the one that is reported. */
function turnOf(course: Course, setting: Setting, isEnding: boolean): number {
  const { climbs, live, classical } = course;
  if (classical && (isEnding || classical.spent <= CLASSICAL_SHARE * climbs[0]!.spent)) return -1;
  if (isEnding) return winnerOf(course, setting);
  return live.reduce((least, k) => (climbs[k]!.spent < climbs[least]!.spent ? k : least));
}

export function planCourse(course: Course, setting: Setting, room?: number): Request {
  const turn = turnOf(course, setting, room !== undefined);
  return turn < 0 ? planClassical(course.classical!, setting, room) : planClimb(course.climbs[turn]!, setting, room);
}

export function absorbCourse(course: Course, replies: readonly Reply[], setting: Setting, isEnding: boolean): Course {
  const turn = turnOf(course, setting, isEnding);
  if (turn < 0) return { ...course, classical: absorbClassical(course.classical!, replies, setting) };
  const climbs = course.climbs.with(turn, absorbClimb(course.climbs[turn]!, replies, setting, isEnding));
  const others = course.live.filter((k) => k !== turn);
  if (others.length === 0 || (replies.length === 1 && replies[0]!.estimate.freedom === 0)) return { ...course, climbs };
  const own = answerOf(climbs[turn]!, setting);
  const isRetired = others.some((k) => isOutdone(own, answerOf(climbs[k]!, setting), setting.task));
  return { ...course, climbs, live: isRetired ? others : course.live };
}

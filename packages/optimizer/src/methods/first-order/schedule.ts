import { type Setting, smallWork } from "../../driver/task.ts";
import { sharpens } from "./sharpen.ts";

/** The sizes of a stage: so many steps of so much work for each descent, and then so much to judge each of so many points. */
export interface Schedule {
  readonly steps: number;
  readonly batch: number;
  readonly check: number;
  readonly points: number;
}

/** The steps of the first stage, and the most of any. Beyond that, larger batches do as well and cost less to send. */
const [FIRST_STEPS, MOST_STEPS] = [100, 800];
/** The first batch, in smallest probes. Scores are noisier than slopes along the path. */
const FIRST_BATCH = { replications: { pathwise: 2, scored: 16 }, chain: { pathwise: 1, scored: 4 } };
/** The descents of a stage. Its checks together get as much work as one of them. */
const DESCENTS = 2;

export function workOfStage({ steps, batch, check, points }: Schedule, done = 0): number {
  return DESCENTS * (steps - done) * batch + points * check;
}

function scheduleFor(work: number, steps: number, setting: Setting): Schedule {
  const least = setting.costs.gradients;
  const batch = Math.max(least, Math.floor(work / steps));
  const points = 1 + DESCENTS * (sharpens(setting.task) ? 2 : 1);
  return {
    steps: Math.min(steps, Math.floor(work / batch)),
    batch,
    check: Math.max(setting.costs.values, Math.floor(work / points)),
    points,
  };
}

/** Each stage has twice the work of the one before, shared evenly between more steps and larger batches. */
export function scheduleOf(stage: number, setting: Setting): Schedule {
  const { longRun, policy } = setting.task;
  const batch = FIRST_BATCH[longRun ? "chain" : "replications"][policy ?? "pathwise"] * smallWork(setting, "gradients");
  const steps = Math.min(MOST_STEPS, Math.round(FIRST_STEPS * 2 ** (stage / 2)));
  return scheduleFor(2 ** stage * FIRST_STEPS * batch, steps, setting);
}

/** The schedule of a stage that takes all the work that is left, or what is left of one that has begun. */
export function fitted(schedule: Schedule, done: number, room: number, setting: Setting): Schedule {
  const share = room / workOfStage(schedule, done);
  if (done === 0 && schedule.steps > 0) {
    const work = room / (DESCENTS + 1);
    const sized = scheduleFor(work, Math.min(MOST_STEPS, Math.ceil(schedule.steps * Math.sqrt(share))), setting);
    if (workOfStage(sized) <= room) return sized;
  }
  if (share >= 1) return schedule;
  const check = Math.floor(share * schedule.check);
  return { ...schedule, steps: done + Math.floor(share * (schedule.steps - done)), check };
}

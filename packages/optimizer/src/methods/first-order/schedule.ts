import { type Setting, smallWork } from "../../driver/task.ts";

/** The sizes of a stage: so many steps of so much work for each descent, and then so much to judge each point. */
export interface Schedule {
  readonly steps: number;
  readonly batch: number;
  readonly check: number;
}

/** The steps of the first stage, and the most of any. Beyond that, larger batches do as well and cost less to send. */
const [FIRST_STEPS, MOST_STEPS] = [100, 800];
/** The first batch, in smallest probes. Scores are noisier than slopes along the path. */
const FIRST_BATCH = { replications: { pathwise: 2, scored: 16 }, chain: { pathwise: 1, scored: 4 } };
/** The work that judges a point, as a share of the descent that led to it. */
const CHECK = 1 / 3;

export function workOfStage({ steps, batch, check }: Schedule, descents: number, done = 0): number {
  return descents * (steps - done) * batch + (descents + 1) * check;
}

function scheduleFor(work: number, steps: number, setting: Setting): Schedule {
  const least = setting.costs.gradients;
  const batch = Math.max(least, Math.floor(work / steps));
  return {
    steps: Math.min(steps, Math.floor(work / batch)),
    batch,
    check: Math.max(setting.costs.values, Math.floor(CHECK * work)),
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
export function fitted(schedule: Schedule, descents: number, done: number, room: number, setting: Setting): Schedule {
  const share = room / workOfStage(schedule, descents, done);
  if (done === 0 && schedule.steps > 0) {
    const work = room / (descents + (descents + 1) * CHECK);
    const sized = scheduleFor(work, Math.min(MOST_STEPS, Math.ceil(schedule.steps * Math.sqrt(share))), setting);
    if (workOfStage(sized, descents) <= room) return sized;
  }
  if (share >= 1) return schedule;
  const check = Math.floor(share * schedule.check);
  return { ...schedule, steps: done + Math.floor(share * (schedule.steps - done)), check };
}

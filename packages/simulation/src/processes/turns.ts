import type { Task } from "./task.ts";

/** The tasks that go on at this instant, in order. They need no comparison of times, and so hide no jump. */
export class Turns {
  first: Task | undefined = undefined;
  private last: Task | undefined = undefined;
  private lastUrgent: Task | undefined = undefined;

  append(task: Task): void {
    this.link(task, this.last);
  }

  /** Ahead of all but the earlier urgent ones. */
  appendUrgent(task: Task): void {
    this.link(task, this.lastUrgent);
    this.lastUrgent = task;
  }

  shift(): Task {
    const task = this.first!;
    this.first = task.nextTurn;
    if (task === this.last) this.last = undefined;
    if (task === this.lastUrgent) this.lastUrgent = undefined;
    task.nextTurn = undefined;
    task.hasTurn = false;
    return task;
  }

  private link(task: Task, after: Task | undefined): void {
    task.hasTurn = true;
    task.nextTurn = after === undefined ? this.first : after.nextTurn;
    if (after === undefined) this.first = task;
    else after.nextTurn = task;
    if (after === this.last) this.last = task;
  }
}

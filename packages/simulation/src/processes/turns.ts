import type { Task } from "./task.ts";

/** The tasks that go on at this instant, in order. They need no comparison of times, and so hide no jump. */
export class Turns {
  first: Task | undefined = undefined;
  private last: Task | undefined = undefined;
  private lastUrgent: Task | undefined = undefined;

  append(task: Task): void {
    this.link(task, this.last);
  }

  /** Ahead of all but the earlier urgent ones. A task that has a later turn gives that up. */
  appendUrgent(task: Task): void {
    if (task.hasTurn) this.unlink(task);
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

  private unlink(task: Task): void {
    let before: Task | undefined;
    for (let next = this.first; next !== task; next = next!.nextTurn) before = next;
    if (before === undefined) this.first = task.nextTurn;
    else before.nextTurn = task.nextTurn;
    if (task === this.last) this.last = before;
  }

  private link(task: Task, after: Task | undefined): void {
    task.hasTurn = true;
    task.nextTurn = after === undefined ? this.first : after.nextTurn;
    if (after === undefined) this.first = task;
    else after.nextTurn = task;
    if (after === this.last) this.last = task;
  }
}

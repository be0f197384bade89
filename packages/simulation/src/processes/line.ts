import type { Task } from "./task.ts";

/** Whether one task is served before another. A single comparison of priorities decides, as they may be moving. */
export function outranks(a: Task, b: Task): boolean {
  return a.arrival < b.arrival ? a.priority <= b.priority : a.priority < b.priority;
}

/** Tasks that wait for one thing, linked through themselves so that any can leave at once. */
export class Line {
  first: Task | undefined = undefined;
  last: Task | undefined = undefined;
  length = 0;

  append(task: Task): void {
    this.link(task, this.last, undefined);
  }

  /** Searches from the front, since it is the low ranks that pile up. */
  insertByRank(task: Task): void {
    let behind = this.last !== undefined && outranks(task, this.last) ? this.first : undefined;
    while (behind !== undefined && !outranks(task, behind)) behind = behind.behind;
    this.link(task, behind === undefined ? this.last : behind.ahead, behind);
  }

  remove(task: Task): void {
    if (task.ahead === undefined) this.first = task.behind;
    else task.ahead.behind = task.behind;
    if (task.behind === undefined) this.last = task.ahead;
    else task.behind.ahead = task.ahead;
    task.line = undefined;
    task.ahead = undefined;
    task.behind = undefined;
    this.length--;
  }

  private link(task: Task, ahead: Task | undefined, behind: Task | undefined): void {
    task.line = this;
    task.ahead = ahead;
    task.behind = behind;
    if (ahead === undefined) this.first = task;
    else ahead.behind = task;
    if (behind === undefined) this.last = task;
    else behind.ahead = task;
    this.length++;
  }
}

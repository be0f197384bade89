import type { Task } from "./task.ts";

function isSooner(a: Task, b: Task): boolean {
  return a.ticket < b.ticket ? a.time <= b.time : a.time < b.time;
}

/** The tasks that wait for a time, in a binary heap. Each knows its slot, so a cancelled timer leaves nothing behind. */
export class Timers {
  readonly heap: Task[] = [];

  add(task: Task): void {
    this.heap.push(task);
    this.rise(task, this.heap.length - 1);
  }

  /** Takes out the task that is due first. */
  shift(): Task {
    const first = this.heap[0]!;
    const last = this.heap.pop()!;
    first.slot = -1;
    if (last !== first) this.sink(last, 0);
    return first;
  }

  remove(task: Task): void {
    const { slot } = task;
    const last = this.heap.pop()!;
    task.slot = -1;
    if (last === task) return;
    this.rise(last, slot);
    if (last.slot === slot) this.sink(last, slot);
  }

  private rise(task: Task, from: number): void {
    let slot = from;
    while (slot > 0) {
      const parent = (slot - 1) >> 1;
      if (!isSooner(task, this.heap[parent]!)) break;
      this.seat(this.heap[parent]!, slot);
      slot = parent;
    }
    this.seat(task, slot);
  }

  private sink(task: Task, from: number): void {
    const { heap } = this;
    let slot = from;
    while (2 * slot + 1 < heap.length) {
      let child = 2 * slot + 1;
      if (child + 1 < heap.length && isSooner(heap[child + 1]!, heap[child]!)) child++;
      if (isSooner(task, heap[child]!)) break;
      this.seat(heap[child]!, slot);
      slot = child;
    }
    this.seat(task, slot);
  }

  private seat(task: Task, slot: number): void {
    this.heap[slot] = task;
    task.slot = slot;
  }
}

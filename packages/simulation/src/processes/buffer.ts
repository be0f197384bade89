import type { Steps, Store } from "./contract.ts";
import { Line } from "./line.ts";
import { checkCount } from "./misuse.ts";
import type { Scheduler } from "./scheduler.ts";
import { finished, OTHERS, type Task } from "./task.ts";

/** A `Store`. Putters and getters both go on in order, so an item stays in one queue from its `put` to its getter's turn. */
export class Buffer<Item> implements Store<Item> {
  readonly kind = "store";
  readonly scheduler: Scheduler;
  readonly name: string;
  size = 0;
  readonly putters = new Line();
  readonly getters = new Line();
  private readonly capacity: number;
  /** A queue as two stacks, since `shift` takes time in proportion to a long array's length. */
  private readonly newest: Item[] = [];
  private readonly oldest: Item[] = [];

  constructor(scheduler: Scheduler, capacity: number, name: string) {
    checkCount("sim.store", "capacity", capacity);
    this.scheduler = scheduler;
    this.name = name;
    this.capacity = capacity;
  }

  put(item: Item): Steps<void> {
    const task = this.scheduler.caller("store.put");
    this.newest.push(item);
    this.exchange(task, this.size < this.capacity, 1, this.putters, this.getters);
    return finished(task);
  }

  get(): Steps<Item> {
    const task = this.scheduler.caller("store.get");
    this.exchange(task, this.size > 0, -1, this.getters, this.putters);
    return this.itemFor(task);
  }

  /** A task that waits on the other side makes up for the change at once. */
  private exchange(task: Task, isPossible: boolean, change: number, own: Line, other: Line): void {
    if (other.first !== undefined) {
      this.scheduler.proceed(task);
      this.scheduler.wake(other.first);
    } else if (isPossible) {
      this.scheduler.proceed(task);
      this.size += change;
    } else {
      task.waitsFor = OTHERS;
      own.append(task);
    }
  }

  private *itemFor(task: Task): Steps<Item> {
    if (task.pauses()) yield;
    if (this.oldest.length === 0) while (this.newest.length > 0) this.oldest.push(this.newest.pop()!);
    return this.oldest.pop()!;
  }
}

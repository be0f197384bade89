import { isNonNegative, refuseEvent } from "./guards.ts";

interface Entry<Event> {
  readonly time: number;
  readonly ticket: number;
  readonly event: Event;
}

function precedes<Event>(a: Entry<Event>, b: Entry<Event>): boolean {
  return a.ticket < b.ticket ? a.time <= b.time : a.time < b.time;
}

/**
 * The pending events of a discrete-event model, which come out in order of time and, at equal times, in the order in
 * which they were scheduled. An event is any plain data. The compiler follows this class as it does a user's own code,
 * so derivatives flow through its times.
 *
 * @example
 * ```ts
 * const calendar = new Calendar<"arrival" | "departure">();
 * calendar.schedule(2.5, "departure");
 * calendar.schedule(1, "arrival");
 * calendar.next(); // "arrival", and calendar.now is 1
 * ```
 */
export class Calendar<Event = string> {
  /** The time of the latest event. */
  now = 0;
  /** The time between the latest event and the one before it. */
  elapsed = 0;
  private tickets = 0;
  /** A binary heap. It is written out, as a library's comparator would add a call and a subtraction to each step. */
  private readonly heap: Entry<Event>[] = [];

  /** The number of pending events. */
  get size(): number {
    return this.heap.length;
  }

  /** The time of the next event, or `Infinity` where none is pending. */
  get nextTime(): number {
    return this.heap.length > 0 ? this.heap[0]!.time : Infinity;
  }

  /** Adds an event `delay` after `now`, and returns a ticket by which to cancel it. */
  schedule(delay: number, event: Event): number {
    if (!isNonNegative(delay)) refuseEvent(`calendar.schedule: delay must be a number, 0 or more, but it is ${delay}.`);
    const entry = { time: this.now + delay, ticket: this.tickets++, event };
    this.heap.push(entry);
    this.rise(this.heap.length - 1, entry);
    return entry.ticket;
  }

  /** Takes out the next event, and moves `now` to its time. */
  next(): Event {
    if (this.heap.length === 0) refuseEvent("calendar.next: no event is pending. Schedule one, or test calendar.size.");
    const first = this.heap[0]!;
    const last = this.heap.pop()!;
    if (this.heap.length > 0) this.sink(0, last);
    this.elapsed = first.time - this.now;
    this.now = first.time;
    return first.event;
  }

  /** Takes out a pending event. False where it has already happened or been cancelled. */
  cancel(ticket: number): boolean {
    const { heap } = this;
    for (let index = 0; index < heap.length; index++) {
      if (heap[index]!.ticket !== ticket) continue;
      const last = heap.pop()!;
      if (index < heap.length && this.rise(index, last) === index) this.sink(index, last);
      return true;
    }
    return false;
  }

  private rise(from: number, entry: Entry<Event>): number {
    const { heap } = this;
    let index = from;
    while (index > 0 && precedes(entry, heap[(index - 1) >> 1]!)) {
      heap[index] = heap[(index - 1) >> 1]!;
      index = (index - 1) >> 1;
    }
    heap[index] = entry;
    return index;
  }

  private sink(from: number, entry: Entry<Event>): void {
    const { heap } = this;
    let index = from;
    for (let child = 2 * index + 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1]!, heap[child]!)) child++;
      if (precedes(entry, heap[child]!)) break;
      heap[index] = heap[child]!;
      index = child;
    }
    heap[index] = entry;
  }
}

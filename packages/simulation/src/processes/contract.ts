/** What a process is made of, and what it waits for with `yield*`. */
export type Steps<Result = unknown> = Generator<void, Result, void>;

/** A generator that the simulation runs. */
export interface Process {
  /**
   * Ends its present wait early. False where it has ended, or waits for a store, a level or another process, which
   * nothing interrupts.
   */
  interrupt(): boolean;
  /** Waits until it has ended. */
  end(): Steps<void>;
}

/** Units that processes queue for: servers, beds, machines. */
export interface Resource {
  /** How many units there are. */
  readonly capacity: number;
  /** How many are held. */
  readonly busy: number;
  /** How many processes are queueing. */
  readonly waiting: number;
  /**
   * The share of its units' time in which they were held, since the resource was made. A unit that is held beyond a
   * lowered capacity counts until it is given back, and time with a capacity of `Infinity` is left out.
   */
  readonly utilisation: number;
  /** The time average of `waiting` since the resource was made. */
  readonly meanWaiting: number;
  /**
   * Queues for a unit, and gives whether one was got before `patience` ran out or an interrupt came. The lowest
   * `priority` (0 unless given) goes first, and equals go in their order of coming.
   */
  acquire(options?: { readonly priority?: number; readonly patience?: number }): Steps<boolean>;
  /** Gives back a unit that this process holds, or else one held by the process that started it or by one that has ended. */
  release(): void;
  /**
   * Queues for a unit, holds it for `time`, and gives it back. With `preempt`, it takes the unit of a `use` with a
   * higher `priority`, which queues again for the rest of its time. Gives 0, or the time left after an interrupt.
   */
  use(time: number, options?: { readonly priority?: number; readonly preempt?: boolean }): Steps<number>;
  /** Changes the number of units. Those who hold one keep it until they are done. */
  setCapacity(capacity: number): void;
}

/** A buffer of items, first in first out. */
export interface Store<Item = unknown> {
  /** How many items it holds. */
  readonly size: number;
  /** Waits for room, and adds the item. */
  put(item: Item): Steps<void>;
  /** Waits for an item, and gives it. */
  get(): Steps<Item>;
}

/** A quantity, such as the fuel in a tank. Those who wait are served in their order of coming. */
export interface Level {
  /** How much it holds. */
  readonly amount: number;
  /** Waits for room for the whole amount, and adds it. */
  put(amount: number): Steps<void>;
  /** Waits until the whole amount is there, and takes it. */
  get(amount: number): Steps<void>;
}

/** Something that processes can wait for, again and again. */
export interface Signal {
  /** Gives whether the next `fire` came before `patience` ran out or an interrupt came. */
  wait(options?: { readonly patience?: number }): Steps<boolean>;
  /** Wakes all who are waiting now. */
  fire(): void;
}

/** Arrivals per unit of time: one number, or `rates` that each last for `period`, from time 0, and then repeat. */
export type ArrivalRate = number | { readonly rates: ArrayLike<number>; readonly period: number };

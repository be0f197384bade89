import { MonroError } from "../errors.ts";

/** A call of a model that draws more than this is taken never to end. */
export const MOST_DRAWS = 1e8;
/** The most where each draw is kept in memory. */
export const MOST_KEPT_DRAWS = 2e6;
const LONG_CALL = 5e5;

const VERDICT = "so the system may be unstable, or a loop may lack its exit";

/** Stops a call of a model that keeps drawing. */
export class EndlessCall extends MonroError {
  constructor(draws: number) {
    super("run", `One call of the model had not ended after ${draws.toLocaleString("en-US")} draws, ${VERDICT}.`);
  }

  /** Goes by the message, which is all that is left of a failure on a thread or a worker. */
  static caused(thrown: unknown): boolean {
    return thrown instanceof MonroError && thrown.message.includes(VERDICT);
  }
}

/** Counts the draws of one call of a model. It is told of them a block at a time, so a draw costs no more. */
export class DrawMeter {
  /** Called once in each call that turns out to be long. */
  onLongCall: (() => void) | undefined = undefined;
  readonly #most: number;
  /** There is no limit until a call starts. */
  #drawn = -Infinity;

  constructor(most = MOST_DRAWS) {
    this.#most = most;
  }

  startCall(): void {
    this.#drawn = 0;
  }

  add(draws: number): void {
    const before = this.#drawn;
    this.#drawn += draws;
    if (this.#drawn > this.#most) throw new EndlessCall(this.#most);
    if (before <= LONG_CALL && this.#drawn > LONG_CALL) this.onLongCall?.();
  }
}

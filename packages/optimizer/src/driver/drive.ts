import type { Account, Observed, Question } from "@monro/statistics";
import { concat, defer, EMPTY, type Observable, type OperatorFunction, of, takeWhile } from "rxjs";
import { feedback, type Loop } from "../stream/feedback.ts";
import { afterRound, openDriver } from "./driver.ts";
import { type DriverState, settingOf } from "./driver-state.ts";
import type { Limits } from "./precision.ts";
import { nextRound, type Round } from "./rounds.ts";
import { upgradedState } from "./saved-format.ts";
import type { Setting, Task } from "./task.ts";

/** The one seam between estimators and drivers: an RxJS operator that answers each question, in order. */
export type Oracle = OperatorFunction<Question, Observed>;

/** The driver's side of the loop through the oracle. */
class Rounds implements Loop<Question, Observed, DriverState> {
  #state: DriverState;
  #setting: Setting;
  #round: Round | undefined;
  readonly #limits: Limits;

  constructor(state: DriverState, setting: Setting, limits: Limits) {
    this.#state = state;
    this.#setting = setting;
    this.#limits = limits;
  }

  get question(): Question {
    this.#round ??= nextRound(this.#state, this.#setting, this.#limits);
    return { probes: this.#round.probes, inspectsTails: this.#round.kind === "tails" };
  }

  advance(observed: Observed): DriverState {
    this.#state = afterRound(this.#state, this.#round!, observed, this.#setting, this.#limits);
    this.#setting = settingOf(this.#setting.task, observed, this.#state);
    this.#round = undefined;
    return this.#state;
  }
}

/**
 * The states of the automatic driver, one for each round, until one has `stopped`. While a state is being emitted the
 * oracle is at rest, so that the two can be saved together; `resumed` goes on from such a state. `account` is the
 * oracle's before the first round.
 */
export function drive(
  task: Task,
  oracle: Oracle,
  account: Account,
  limits: Limits,
  resumed?: DriverState,
): Observable<DriverState> {
  return defer(() => {
    const atStart = settingOf(task, account);
    const first = resumed ? upgradedState(resumed, atStart) : openDriver(atStart, account.work);
    const setting = settingOf(task, account, first);
    return concat(of(first), first.stopped ? EMPTY : feedback(oracle, () => new Rounds(first, setting, limits)));
  }).pipe(takeWhile(({ stopped }) => !stopped, true));
}

import type { RunPlan, Subject } from "../engine.ts";
import { ModelCopy } from "../replay/model-copy.ts";

/** Makes a long call with the user's own functions, which keep no tape, to see that it ends before memory does. */
export class Scout {
  readonly #subject: Subject;
  readonly #plan: RunPlan;
  #chain: ModelCopy | undefined;
  #steps = 0;

  constructor(subject: Subject, plan: RunPlan) {
    this.#subject = subject;
    this.#plan = plan;
  }

  /** Fails if the run's call of this number, from 0, does not end. */
  visit(call: number, theta: readonly number[]): void {
    const plan = { ...this.#plan, theta };
    if (!this.#subject.problem.longRun) {
      new ModelCopy(this.#subject, { ...plan, first: plan.first + call }).call();
      return;
    }
    this.#chain ??= new ModelCopy(this.#subject, plan);
    this.#chain.moveTo(theta);
    for (; this.#steps <= call; this.#steps++) this.#chain.call();
  }
}

import { modelFailure, type Subject } from "@monro/engines";
import { isRecord, MonroError, type ParameterValues, showValue } from "@monro/simulation";

/** A constraint on the parameters alone, which can be had at no work. */
export interface ExactConstraint {
  /** Its position among the constraints. */
  readonly index: number;
  at(theta: readonly number[]): number;
}

/** The model's objective and constraints, as functions of its outputs' means. */
export class Quantities {
  readonly subject: Subject;
  readonly constraintNames: readonly string[];
  readonly exactConstraints: readonly ExactConstraint[];

  /** `sample` is any result of the model, which serves to learn the constraints' names. */
  constructor(subject: Subject, sample: readonly number[]) {
    const { problem, outputs } = subject;
    if (outputs && !problem.model.objective) {
      const example = `objective: (mean) => mean.${outputs[0]}`;
      throw new MonroError("input", `The model returns a record, so it needs an objective, such as \`${example}\`.`);
    }
    this.subject = subject;
    const { start } = problem;
    this.constraintNames = Object.keys(this.#constraints(sample, start, problem.parametersAt(start)));
    this.at(sample, start);
    this.exactConstraints = this.#findExactConstraints(sample, start);
  }

  /** The objective, then each constraint. They are numbers, but need not be finite. */
  at(means: readonly number[], theta: readonly number[], p = this.subject.problem.parametersAt(theta)): number[] {
    const objective = this.subject.problem.model.objective ? this.#call("objective", means, theta, p) : means[0];
    const constraints = this.constraintNames.length > 0 ? this.#constraints(means, theta, p) : {};
    const values = [objective, ...this.constraintNames.map((name) => constraints[name])];
    const wrong = values.findIndex((value) => typeof value !== "number");
    if (wrong < 0) return values as number[];
    const { outputs } = this.subject;
    const shape = outputs ? `a record of { ${outputs.join(", ")} }` : "a plain number";
    const hint = values[wrong] === undefined ? ` The mean is ${shape}, as the model returns it.` : "";
    throw new MonroError("input", `${this.nameOf(wrong)} must be a number, but is ${showValue(values[wrong])}.${hint}`);
  }

  /** Where the outputs' means begin in an observation: after the objective and the constraints. */
  get meansFrom(): number {
    return 1 + this.constraintNames.length;
  }

  /** Where the slopes begin in an observation, with the objective's first. */
  get slopesFrom(): number {
    return this.meansFrom + (this.subject.outputs?.length ?? 1);
  }

  /** For messages. */
  nameOf(quantity: number): string {
    return quantity === 0 ? "The objective" : `The constraint "${this.constraintNames[quantity - 1]}"`;
  }

  #call(
    name: "objective" | "constraints",
    means: readonly number[],
    theta: readonly number[],
    p: ParameterValues,
  ): unknown {
    const { problem, outputs } = this.subject;
    const mean = outputs ? Object.fromEntries(outputs.map((output, index) => [output, means[index]])) : means[0];
    try {
      return problem.model[name]!(mean, p);
    } catch (thrown) {
      throw modelFailure(thrown, name, problem, theta);
    }
  }

  #constraints(means: readonly number[], theta: readonly number[], p: ParameterValues): Record<string, unknown> {
    if (!this.subject.problem.model.constraints) return {};
    const record = this.#call("constraints", means, theta, p);
    if (isRecord(record)) return record;
    const wanted = "constraints must return a record of numbers, such as { late: mean.late - 0.05 }";
    throw new MonroError("input", `${wanted}, but returned ${showValue(record)}.`);
  }

  /** A constraint ignores the means if it is the same whether they are the sample, not numbers at all, or huge. */
  #findExactConstraints(sample: readonly number[], start: readonly number[]): ExactConstraint[] {
    if (this.constraintNames.length === 0) return [];
    const { parametersAt } = this.subject.problem;
    const at = (means: readonly number[], theta: readonly number[]) =>
      this.#constraints(means, theta, parametersAt(theta));
    const trials = [Number.NaN, 0, 1e100, -1e100].map((mean) => {
      try {
        return at(new Array<number>(sample.length).fill(mean), start);
      } catch {
        return {}; // It examines the means, so it depends on them.
      }
    });
    const usual = at(sample, start);
    return this.constraintNames.flatMap((name, index) =>
      trials.every((trial) => trial[name] === usual[name])
        ? [{ index, at: (theta) => at(sample, theta)[name] as number }]
        : [],
    );
  }
}

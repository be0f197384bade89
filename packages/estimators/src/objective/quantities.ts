import { type CriterionSlopes, criterionSlopes, resultShape, type Subject } from "@monro/engines";
import {
  checkLabelNames,
  isList,
  isRecord,
  type Leaf,
  leavesOf,
  MonroError,
  type ParameterValues,
  type Problem,
  type Shape,
  shapeOf,
  showValue,
} from "@monro/simulation";
import { range } from "@monro/statistics";
import { answerFrom, type LawRequest, requestsOf } from "../percentiles/law-requests.ts";
import { Criteria, type Criterion, pathTo } from "./criteria.ts";
import { flatten, watched } from "./nesting.ts";
import type { Vector } from "./partials.ts";
import { meansPerObservation } from "./per-observation.ts";

/** The most constraints of a model. Each step of a search solves a quadratic program over all of them. */
const MOST_CONSTRAINTS = 1000;

/** Lifting a model is slow, and its quantities are opened often. */
const sweepers = new WeakMap<Problem, CriterionSlopes>();

/** A constraint on the parameters alone, which can be had at no work. */
export interface ExactConstraint {
  /** Its position among the constraints. */
  readonly index: number;
  at(theta: readonly number[]): number;
  /** Its gradient, where that can be had by a reverse sweep. */
  slopes(theta: readonly number[]): Vector | undefined;
}

/** What the objective and the constraints read at some point. Nothing else can move them near it. */
export interface Arguments {
  readonly outputs: readonly number[];
  readonly coordinates: readonly number[];
}

/** The model's objective and constraints, as functions of its outputs' means. Those of pooled results are per observation. */
export class Quantities {
  readonly subject: Subject;
  readonly pooled: readonly Leaf[];
  readonly constraintShape: Shape;
  readonly constraintNames: readonly string[];
  readonly exactConstraints: readonly ExactConstraint[];
  readonly requests: readonly LawRequest[];
  readonly #criteria: Criteria;

  /** `sample` is the outputs of any call of the model, which serve to learn the constraints' names. */
  constructor(subject: Subject, sample: Vector) {
    const { problem } = subject;
    const shape = resultShape(subject);
    const leaves = leavesOf(shape);
    if (typeof shape !== "string" && !problem.model.objective) {
      const example = `objective: (mean) => ${pathTo("mean", leaves[0]!)}`;
      const kind = Array.isArray(shape) ? "list" : "record";
      throw new MonroError("input", `The model returns a ${kind}, so it needs an objective, such as \`${example}\`.`);
    }
    this.subject = subject;
    this.pooled = leaves.filter(({ pooled }) => pooled);
    this.requests = requestsOf(subject);
    this.#criteria = new Criteria(subject);
    const { start } = problem;
    const means = meansPerObservation(this.pooled, sample);
    this.constraintShape = problem.model.constraints
      ? shapeOfConstraints(this.#call("constraints", means, start, problem.parametersAt(start)))
      : {};
    this.constraintNames = leavesOf(this.constraintShape).map(({ name }) => name);
    if (this.constraintNames.length > MOST_CONSTRAINTS) {
      const count = this.constraintNames.length;
      throw new MonroError("input", `The model has ${count} constraints, and the most is ${MOST_CONSTRAINTS}.`);
    }
    checkLabelNames(problem, [...leaves.map(({ name }) => name), ...this.constraintNames]);
    this.at(means, start);
    this.exactConstraints = this.#findExactConstraints(means, start);
  }

  /** The objective, then each constraint. They are numbers, but need not be finite. */
  at(means: Vector, theta: Vector, p = this.subject.problem.parametersAt(theta), read?: Set<number>): number[] {
    const { objective } = this.subject.problem.model;
    const values = [objective ? this.#call("objective", means, theta, p, read) : this.#criteria.nest(means, read)];
    this.#addConstraints(values, means, theta, p, read);
    const wrong = values.findIndex((value) => typeof value !== "number");
    if (wrong < 0) return values as number[];
    const shape = resultShape(this.subject);
    const holder = Array.isArray(shape)
      ? `a list of ${shape.length}`
      : `a record of { ${Object.keys(shape).join(", ")} }`;
    const mean = typeof shape === "string" ? "a plain number" : holder;
    const hint = values[wrong] === undefined ? ` The mean is ${mean}, as the model returns it.` : "";
    throw new MonroError("input", `${this.nameOf(wrong)} must be a number, but is ${showValue(values[wrong])}.${hint}`);
  }

  /** Each quantity's slopes in theta and then in the means, by reverse sweeps, where the code allows them. */
  sweptSlopes(means: Vector, theta: Vector): ReturnType<CriterionSlopes> {
    const { problem } = this.subject;
    if (this.requests.length > 0) return undefined;
    if (!sweepers.has(problem)) sweepers.set(problem, criterionSlopes(this.subject));
    const slopes = sweepers.get(problem)!(theta, means, (call, tracked) => {
      const mean = this.#criteria.nest(tracked as Vector);
      const values = [problem.model.objective ? call("objective", mean) : mean];
      if (problem.model.constraints) flatten(this.constraintShape, call("constraints", mean), values);
      return values;
    });
    const isSound =
      slopes?.length === this.meansFrom && slopes.every((row) => [...row.values()].every(Number.isFinite));
    return isSound ? slopes : undefined;
  }

  /** The outputs, and those of the first `dimension` coordinates, that the quantities read here. */
  argumentsAt(means: Vector, theta: Vector, dimension: number): Arguments {
    const { coordinates, parametersAt } = this.subject.problem;
    const [read, names] = [new Set<number>(), new Set<string | symbol>()];
    try {
      const p = watched(parametersAt(theta), (name) => names.add(name));
      this.at(means, theta, p, read);
    } catch {
      // A stand-in cannot be cloned. A fault of the model's own comes up again without one.
      return { outputs: range(0, means.length), coordinates: range(0, dimension) };
    }
    return {
      outputs: [...read].sort((a, b) => a - b),
      coordinates: range(0, dimension).filter((index) => names.has(coordinates[index]!.parameter)),
    };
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

  #call(by: Criterion, means: Vector, theta: Vector, p: ParameterValues, read?: Set<number>): unknown {
    return this.#criteria.call(by, { means, theta, p, read, answer: answerFrom(this.requests, means, read) });
  }

  #addConstraints(into: unknown[], means: Vector, theta: Vector, p: ParameterValues, read?: Set<number>): unknown[] {
    if (this.constraintNames.length === 0) return into;
    if (flatten(this.constraintShape, this.#call("constraints", means, theta, p, read), into)) return into;
    const where = this.subject.problem.describe(theta);
    throw new MonroError("input", `A list of constraints has another length with ${where} than it had at the start.`);
  }

  /** A constraint ignores the means if it is the same whether they are the sample, not numbers at all, or huge. */
  #findExactConstraints(sample: Vector, start: Vector): ExactConstraint[] {
    if (this.constraintNames.length === 0) return [];
    const { parametersAt } = this.subject.problem;
    const at = (means: Vector, theta: Vector) => this.#addConstraints([], means, theta, parametersAt(theta));
    const trials = [Number.NaN, 0, 1e100, -1e100].map((mean) => {
      try {
        return at(new Array<number>(sample.length).fill(mean), start);
      } catch {
        return []; // It examines the means, so it depends on them.
      }
    });
    // They are asked for one by one at the same theta, and one call gives them all.
    let latest = { theta: start, values: at(sample, start) };
    const allAt = (theta: Vector): unknown[] => {
      if (theta.some((value, index) => value !== latest.theta[index]))
        latest = { theta: [...theta], values: at(sample, theta) };
      return latest.values;
    };
    let swept: { readonly at: unknown; readonly slopes: ReturnType<CriterionSlopes> } | undefined;
    const slopesAt = (theta: Vector, index: number): Vector | undefined => {
      if (swept?.at !== allAt(theta)) swept = { at: allAt(theta), slopes: this.sweptSlopes(sample, theta) };
      const row = swept.slopes?.[1 + index];
      return row && range(0, this.subject.problem.dimension).map((coordinate) => row.get(coordinate) ?? 0);
    };
    return latest.values.flatMap((usual, index): ExactConstraint[] =>
      trials.every((trial) => trial[index] === usual)
        ? [{ index, at: (theta) => allAt(theta)[index] as number, slopes: (theta) => slopesAt(theta, index) }]
        : [],
    );
  }
}

function shapeOfConstraints(returned: unknown): Shape {
  if (isList(returned)) return shapeOf(returned);
  if (isRecord(returned)) return Object.keys(returned).length > 0 ? shapeOf(returned) : {};
  const wanted = "constraints must return a record of numbers, such as { late: mean.late - 0.05 }, or a list";
  throw new MonroError("input", `${wanted}, but returned ${showValue(returned)}.`);
}

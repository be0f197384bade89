import {
  type Coordinate,
  MonroError,
  type Overrides,
  openProblem,
  type Problem,
  showValue,
  suggestName,
} from "@monro/simulation";
import { concatMap, defer, from, type Observable, of } from "rxjs";
import { namedChoice } from "../choice/named.ts";
import { methods } from "../methods.ts";
import { Quantities } from "../objective/quantities.ts";
import { runJobsHere } from "../running/run-job.ts";
import { openEstimation, type SamplerRequest } from "../sampler/open-sampler.ts";
import { perform, type Steps } from "../steps.ts";
import { type GradientEstimate, GradientStream } from "./gradient-stream.ts";

/** Parameters by name: a number, or an array for a vector. */
type Theta = Readonly<Record<string, number | readonly number[]>>;

/** What every estimator operator accepts. Any other field is an option of that estimator. */
export interface OperatorOptions extends Overrides {
  /** Any whole number. Default: 1. */
  readonly seed?: number;
  /** The replications or steps behind each gradient. Default: 10 replications, or 100 steps. */
  readonly batch?: number;
  /** `"replay"` turns the compiler off. */
  readonly engine?: "compiled" | "replay";
  /** A generator of seedrandom, in place of the default. */
  readonly generator?: string;
  /** An option of the estimator. A function gives its value for gradient number n, counted from 1. */
  readonly [option: string]: unknown;
}

/** An RxJS operator from a model's parameters to estimates of its gradient. */
export interface ModelEstimator {
  /** Gives one estimate for each theta, in order. */
  (thetas: Observable<Theta>): Observable<GradientEstimate>;
  /** The model's bounds, goal and constraints on parameters, for the driver. */
  readonly domain: {
    readonly bounds: Readonly<Record<string, { readonly min: number | number[]; readonly max: number | number[] }>>;
    readonly goal: "minimize" | "maximize";
    readonly sums: Readonly<Record<string, number>>;
    /** Those that depend on parameters alone, if the model has any constraints. Reading this calls the model once. */
    readonly constraints?: Constraints | Promise<Constraints>;
  };
}

type Constraints = Readonly<Record<string, (theta: Theta) => number>>;

function domainOf({ coordinates, dimension, byParameter, goal, sums }: Problem): ModelEstimator["domain"] {
  const free = coordinates.slice(0, dimension);
  const [least, most] = [byParameter(free.map(({ min }) => min)), byParameter(free.map(({ max }) => max))];
  return {
    bounds: Object.fromEntries(Object.entries(least).map(([name, min]) => [name, { min, max: most[name]! }])),
    goal,
    sums: Object.fromEntries(sums.map((sum) => [coordinates[sum.coordinates[0]!]!.parameter, sum.total])),
  };
}

/** The flat theta of a record. A parameter that it leaves out stays at its start. */
function flatten({ coordinates }: Problem, theta: Theta): number[] {
  const unknown = Object.keys(theta).find((name) => !coordinates.some(({ parameter }) => parameter === name));
  if (unknown !== undefined) {
    const names = [...new Set(coordinates.map(({ parameter }) => parameter))];
    throw new MonroError("input", `The model has no free parameter "${unknown}". ${suggestName(unknown, names)}`);
  }
  return coordinates.map(({ parameter, element, label, start, choices }: Coordinate) => {
    const given = theta[parameter];
    const value = given === undefined ? start : element === undefined ? given : (given as readonly number[])[element];
    const position = choices?.indexOf(value as never) ?? -1;
    if (position >= 0) return position;
    if (Number.isFinite(value)) return value as number;
    throw new MonroError(
      "input",
      `The parameter ${label} must be ${choices ? `one of ${choices.join(", ")}` : "a finite number"}, but is ${showValue(value)}.`,
    );
  });
}

function* constraintsOf(request: SamplerRequest): Steps<Constraints> {
  const { compiled, state } = yield* openEstimation(request);
  const { constraintNames, exactConstraints } = new Quantities(compiled, state.sample);
  return Object.fromEntries(
    exactConstraints.map(({ index, at }) => [constraintNames[index]!, (theta) => at(flatten(compiled.problem, theta))]),
  );
}

type OperatorMaker = (model: object, options?: OperatorOptions) => ModelEstimator;

const names = new WeakMap<object, string>();

/** The estimator's name, if this is one of monro's own operators. */
export function nameOfOperator(maker: object): string | undefined {
  return names.get(maker);
}

/** Makes the RxJS operator of an estimator: one record out for each theta in, at once unless the model is asynchronous. */
export function operatorOf(estimator: string): OperatorMaker {
  const maker: OperatorMaker = (
    model,
    { seed = 1, batch: given, engine = "compiled", generator, set, fix, ...variant } = {},
  ) => {
    const problem = openProblem(model, { set, fix });
    if (!Number.isSafeInteger(seed))
      throw new MonroError("input", `The seed must be a whole number, but is ${showValue(seed)}.`);
    if (problem.dimension === 0)
      throw new MonroError("input", "The model has no continuous free parameter, so it has no gradient.");
    const at = (value: unknown, n: number): unknown => (typeof value === "function" ? value(n) : value);
    const variantAt = (n: number) =>
      Object.fromEntries(Object.entries(variant).map(([name, value]) => [name, at(value, n)]));
    const optionsAt = (n: number) => namedChoice(methods, estimator, variantAt(n))?.options ?? {};
    const batch = given ?? (problem.longRun ? 100 : 10);
    if (!(Number.isSafeInteger(batch) && batch > 0)) {
      throw new MonroError("input", `The batch must be a whole number above 0, but is ${showValue(batch)}.`);
    }
    optionsAt(1);

    const request: SamplerRequest = {
      ...{ model, seed, engine, generator, set, fix, estimator, estimatorOptions: variantAt(1) },
      budget: Infinity,
      wants: "gradients",
      stream: { calls: batch, optionsAt },
      runJobs: (setup, jobs) => runJobsHere(model, setup, jobs),
    };
    const operator = (thetas: Observable<Theta>): Observable<GradientEstimate> =>
      defer(() => {
        const stream = new GradientStream(request);
        return thetas.pipe(
          concatMap((theta) => {
            const answer = perform(stream.next(flatten(problem, theta)));
            return answer instanceof Promise ? from(answer) : of(answer);
          }),
        );
      });
    const domain = domainOf(problem);
    let constraints: ModelEstimator["domain"]["constraints"];
    const get = () => (constraints ??= perform(constraintsOf(request)));
    if (problem.model.constraints) Object.defineProperty(domain, "constraints", { get, enumerable: true });
    return Object.assign(operator, { domain });
  };
  names.set(maker, estimator);
  return maker;
}

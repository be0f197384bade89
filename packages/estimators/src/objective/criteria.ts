import { modelFailure, resultShape, type Subject } from "@monro/engines";
import { type Leaf, MonroError, mapShape, type ParameterValues, type ResultLaw, showValue } from "@monro/simulation";
import { type Nester, nesterOf } from "./nesting.ts";
import type { Vector } from "./partials.ts";

export type Criterion = "objective" | "constraints";

/** One call of a method of `law`. */
export interface LawCall {
  readonly by: Criterion;
  readonly leaf: Leaf;
  readonly kind: keyof ResultLaw;
  readonly argument: number;
}

/** Where `objective` and `constraints` are called, and how their calls of `law` are answered. */
export interface Situation {
  readonly means: Vector;
  readonly theta: Vector;
  readonly p: ParameterValues;
  answer(call: LawCall): number;
  /** Gets the position of each mean that is read. */
  readonly read?: Set<number> | undefined;
}

/** `mean.wait` or `law[3]`, as the model would write it. */
export function pathTo(root: string, { name }: Pick<Leaf, "name">): string {
  return /^$|^\[/.test(name) ? root + name : `${root}.${name}`;
}

function checkArgument({ leaf, kind, argument }: LawCall): void {
  const isLevel = kind !== "shareAbove";
  // NaN is left to make the objective undefined, as a mean that is NaN would.
  if (typeof argument === "number" && !(isLevel && (argument <= 0 || argument >= 1))) return;
  const hint =
    argument > 1 && argument < 100 ? `. For ${argument}%, write ${Number((argument / 100).toPrecision(12))}` : "";
  const wanted = isLevel ? `a level strictly between 0 and 1${hint}` : "a number";
  throw new MonroError("input", `${pathTo("law", leaf)}.${kind}(${showValue(argument)}) needs ${wanted}`);
}

/** Calls a model's `objective` and `constraints`, with `mean` and `law` in the shape of its result. */
export class Criteria {
  readonly nest: Nester;
  readonly #subject: Subject;
  readonly #law: unknown;
  #caller: { readonly by: Criterion; readonly situation: Situation } | undefined;

  constructor(subject: Subject) {
    this.#subject = subject;
    this.nest = nesterOf(resultShape(subject));
    this.#law = mapShape(resultShape(subject), (leaf): ResultLaw => {
      const method = (kind: keyof ResultLaw) => (argument: number) => {
        const call = { by: this.#caller!.by, leaf, kind, argument };
        checkArgument(call);
        return this.#caller!.situation.answer(call);
      };
      return { quantile: method("quantile"), tailMean: method("tailMean"), shareAbove: method("shareAbove") };
    });
  }

  /** The model must have this function. */
  call(by: Criterion, situation: Situation): unknown {
    const { problem } = this.#subject;
    this.#caller = { by, situation };
    try {
      return problem.model[by]!(this.nest(situation.means, situation.read), situation.p, this.#law);
    } catch (thrown) {
      throw modelFailure(thrown, by, problem, situation.theta);
    }
  }

  /** Calls those that the model has, for the sake of their calls of `law`. */
  callBoth(situation: Situation): void {
    for (const by of ["objective", "constraints"] as const)
      if (this.#subject.problem.model[by]) this.call(by, situation);
  }
}

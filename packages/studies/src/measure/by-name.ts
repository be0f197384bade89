import type { Sampler } from "@monro/estimators";
import { mapShape, type Problem } from "@monro/simulation";
import { addPaired, type Estimate, type JointEstimate, marginal, range } from "@monro/statistics";

/** The types are those of a model that nothing is known of. Any of the estimates may be a list or record of them. */
interface NamedOutcome {
  readonly objective: Estimate;
  readonly constraints: Record<string, Estimate>;
  readonly mean: Estimate | Record<string, Estimate>;
}

/** Names the values that lead an observation, and nests them as the model does. */
export function outcomeOf(
  { constraintShape, meansFrom, resultShape }: Sampler,
  estimateAt: (index: number) => Estimate,
): NamedOutcome {
  return {
    objective: estimateAt(0),
    constraints: mapShape(constraintShape, ({ at }) => estimateAt(1 + at)),
    mean: mapShape(resultShape, ({ at }) => estimateAt(meansFrom + at)),
  } as NamedOutcome;
}

/** Free parameters as plain values. */
export type Values = Record<string, number | string | (number | string)[]>;

export function valuesOf({ coordinates, byParameter, withTexts }: Problem, theta: readonly number[]): Values {
  return byParameter(withTexts(theta.filter((_, i) => coordinates[i]!.kind !== "input")));
}

/** One item for each derivative of the objective, from its position in an observation. */
export function bySlope<Item>(
  { problem, slopesFrom }: Sampler,
  itemAt: (index: number) => Item,
): Record<string, Item | Item[]> {
  return problem.byParameter(range(slopesFrom, problem.dimension).map((index) => itemAt(index)));
}

/** The objective's gradient from each part. What the objective does with theta directly counts as part of the first. */
export function partsOf(
  sampler: Sampler,
  parts: Readonly<Record<string, JointEstimate>>,
): Record<string, Record<string, Estimate | Estimate[]>> {
  const theta = sampler.problem.start;
  const { width } = sampler.compiled;
  const [first] = Object.values(parts);
  // The chain rule weighs every part by the first one's means, so their error is each part's too.
  const ofMeans = first?.errors.map((error) => error.map((size, index) => (index < width ? size : 0))) ?? [];
  const entries = Object.entries(parts).map(([name, part]) => {
    const at = (slope: (index: number) => number, errors: JointEstimate["errors"]): JointEstimate => {
      const value = part.value.map((_, index) => (index < width ? first!.value[index]! : slope(index)));
      return sampler.applyObjective(theta, { ...part, value, errors });
    };
    const whole = at((index) => part.value[index]!, part === first ? part.errors : [...ofMeans, ...part.errors]);
    const own = part === first ? whole : addPaired([whole, at(() => 0, ofMeans)], [1, -1]);
    return [name, bySlope(sampler, (index) => marginal(own, index))];
  });
  return Object.fromEntries(entries);
}

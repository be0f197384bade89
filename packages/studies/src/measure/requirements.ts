import { chanceFormsIn, type Sampler } from "@monro/estimators";
import { leavesOf, type ParameterValues, type ResultLaw } from "@monro/simulation";
import type { Estimate } from "@monro/statistics";
import { ConstraintProbe, type Operand } from "./constraint-probe.ts";

/** A constraint as a person would state it: a level, and the limit that it must keep to. */
export interface Requirement {
  /** The result whose mean is limited. It is empty for a model that returns one number. */
  readonly result: string;
  /** Set where that mean is divided by this result's. */
  readonly per?: string;
  /** Set where the limit is not on the mean, but on this call of the result's `law`. A least value of a quantile may become a `shareBelow`. */
  readonly law?: { readonly method: keyof ResultLaw | "shareBelow"; readonly argument: number };
  /** Which side of the limit the level must be on. */
  readonly bound: "at most" | "at least";
  /** In the unit of the level. */
  readonly limit: number;
  /** What is reached. */
  readonly level: Estimate;
}

/** What a result shows of the constraints that are plain limits. */
export interface Requirements {
  /** By the constraint's name, such as `late[3]`. One of any other form has only its margin, in `constraints`. */
  readonly requirements?: Readonly<Record<string, Requirement>>;
}

/** The search costs the square of the numbers that are read. This many take about a second. */
const MOST_OPERANDS = 1000;
/** A number is moved this many times its size, so that a `Math.max` cannot hide it. */
const FAR = 1000;
/** Digits that rounding in the model's formula leaves alone. */
const DIGITS = 10;

type Evaluate = (changes?: ReadonlyMap<Operand, number>) => number[];

/** The slope and the intercept of a function that is a straight line at these places. */
function lineThrough(at: (level: number, scale: number) => number, size: number): [number, number] | undefined {
  const intercept = at(0, 1);
  const slope = (at(size, 1) - intercept) / size;
  const isOnLine = (level: number, scale: number): boolean =>
    Math.abs(at(level, scale) - intercept - slope * level) <=
    10 ** -DIGITS * (Math.abs(intercept) + Math.abs(slope * level));
  const isLine = isOnLine(0, 3) && isOnLine(0.37 * size, 7) && isOnLine(FAR * size, 0.3);
  return isLine && slope !== 0 ? [slope, intercept] : undefined;
}

/** The requirement, if the constraint is a straight line in one number, or in its ratio to another. */
function requirementOf(
  margin: Estimate,
  at: (changes: ReadonlyMap<Operand, number>) => number,
  top: Operand,
  bottom?: Operand,
): Requirement | undefined {
  if (bottom && (top.law || bottom.law)) return undefined;
  const atLevel = (level: number, scale: number): number =>
    at(
      bottom
        ? new Map([
            [top, level * scale],
            [bottom, scale],
          ])
        : new Map([[top, level]]),
    );
  const line = lineThrough(atLevel, Math.abs(top.value / (bottom?.value || 1)) || 1);
  if (!line) return undefined;
  const [slope, intercept] = line;
  const limit = Number((-intercept / slope).toPrecision(DIGITS));
  const levelAt = (excess: number): number => limit + excess / Number(slope.toPrecision(DIGITS));
  const [one, other] = margin.interval.map(levelAt) as [number, number];
  return {
    result: top.result,
    ...(bottom && { per: bottom.result }),
    ...(top.law && { law: top.law }),
    bound: slope > 0 ? "at most" : "at least",
    limit,
    level: {
      value: levelAt(margin.value),
      stderr: margin.stderr / Math.abs(slope),
      interval: slope > 0 ? [one, other] : [other, one],
    },
  };
}

/** The requirement of a constraint on a quantile whose margin is that of the share beyond its limit. */
function asChance({ result, law, bound, limit }: Requirement, margin: Estimate): Requirement {
  const isMost = bound === "at most";
  const share = Number((isMost ? 1 - law!.argument : law!.argument).toPrecision(DIGITS));
  const [low, high] = margin.interval;
  return {
    result,
    law: { method: isMost ? "shareAbove" : "shareBelow", argument: limit },
    bound: "at most",
    limit: share,
    level: { ...margin, value: share + margin.value, interval: [share + low, share + high] },
  };
}

/** For each constraint, the numbers that move it. */
function dependenciesOf(operands: readonly Operand[], evaluate: Evaluate): Operand[][] {
  const base = evaluate();
  const found = base.map((): Operand[] => []);
  for (const operand of operands) {
    const far = FAR * (Math.abs(operand.value) + 1);
    const [up, down] = [far, -far].map((value) => evaluate(new Map([[operand, value]])));
    for (const [j, value] of base.entries()) if (up![j] !== value || down![j] !== value) found[j]!.push(operand);
  }
  return found;
}

function findRequirements(
  { problem, resultShape, constraintShape, constraintNames, meansFrom, memory }: Sampler,
  p: ParameterValues,
  estimateAt: (index: number) => Estimate,
): [string, Requirement][] {
  const means = new Map(leavesOf(resultShape).map(({ name, at }) => [name, estimateAt(meansFrom + at).value]));
  const probe = new ConstraintProbe(problem, p, resultShape, (name) => means.get(name)!);
  const evaluate: Evaluate = (changes = new Map()) => {
    const before = Array.from(changes.keys(), (operand) => [operand, operand.value] as const);
    for (const [operand, value] of changes) operand.value = value;
    const values = probe.values(constraintShape);
    for (const [operand, value] of before) operand.value = value;
    return values;
  };
  evaluate();
  if (probe.operands.size > MOST_OPERANDS) return [];
  return dependenciesOf([...probe.operands.values()], evaluate).flatMap(([one, other, ...more], j) => {
    if (!one || more.length > 0) return [];
    const tried = (top: Operand, bottom?: Operand) =>
      requirementOf(estimateAt(1 + j), (changes) => evaluate(changes)[j]!, top, bottom);
    const stated = tried(one, other) ?? (other && tried(other, one));
    const isChance = chanceFormsIn(memory).some(({ constraint }) => constraint === j);
    const requirement = stated && isChance ? asChance(stated, estimateAt(1 + j)) : stated;
    return requirement ? [[constraintNames[j]!, requirement]] : [];
  });
}

/**
 * Turns margins back into levels and limits: `0.8 - mean.served` at −0.12 is a level of 0.92 that must be at least 0.8.
 * The form of each constraint is found by calling the model's function, which costs no work. `estimateAt` reads an
 * observation at `theta`.
 */
export function requirementsAt(
  sampler: Sampler,
  theta: readonly number[],
  estimateAt: (index: number) => Estimate,
): Requirements {
  if (sampler.constraintNames.length === 0) return {};
  try {
    const found = findRequirements(sampler, sampler.problem.parametersAt(theta), estimateAt);
    return { requirements: Object.fromEntries(found) };
  } catch {
    // The model may refuse made-up means. Its margins still stand.
    return { requirements: {} };
  }
}

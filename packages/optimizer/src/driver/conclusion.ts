import type { Warning } from "@monro/simulation";
import { type Account, type Estimate, exactly, marginal, spanning, Z95 } from "@monro/statistics";
import type { Vector } from "../geometry/vectors.ts";
import { diagnose, hasRunAway } from "./diagnostics.ts";
import { answerIn, type DriverState, needsClosing, settingOf } from "./driver-state.ts";
import {
  estimateOfFigure,
  type Figure,
  figureOf,
  halfWidthOf,
  inputVariances,
  negated,
  unknownFigure,
} from "./figure.ts";
import { roughFinding } from "./finding.ts";
import { answerOf } from "./multi-start.ts";
import type { Limits } from "./precision.ts";
import type { Answer } from "./search-method.ts";
import type { Axis, Task } from "./task.ts";

/** Standard errors whose squares add up to the square of an estimate's own. */
export interface ErrorParts {
  readonly simulation: number;
  /** One for each input. */
  readonly inputs: Vector;
}

/** One coordinate of an optimum. A choice also has the positions of the texts that have not been ruled out. */
export type Located = Estimate & Pick<Figure, "contenders">;

/** What a run has found, by position in theta and with the objective as the model states it. */
export interface Conclusion {
  /** The continuous coordinates, then the integers. */
  readonly optimum: readonly Located[];
  /** The whole theta there. */
  readonly theta: Vector;
  /** Of the objective over the start's, positive where it is better. Its error is unknown until the run has ended. */
  readonly improvement: Estimate;
  /** The start, and its quantities in the runs that gave the improvement. */
  readonly start: { readonly theta: Vector; readonly quantities: readonly Estimate[] } | undefined;
  /** The objective, each constraint, then each output's mean. Empty if nothing has been run. */
  readonly quantities: readonly Estimate[];
  readonly errorParts: { readonly optimum: readonly ErrorParts[]; readonly objective: ErrorParts };
  readonly starts: readonly { readonly optimum: readonly Located[]; readonly objective: Estimate }[];
  readonly history: readonly {
    readonly work: number;
    readonly optimum: readonly Located[];
    readonly objective: number;
  }[];
  readonly warnings: readonly Warning[];
}

function quantitiesAt(state: DriverState, answer: Answer): readonly Figure[] {
  const { multiStart, closing, lastSeen, unsloped, inputSlopes } = state;
  const own = answer.quantities;
  if (!needsClosing(multiStart, answer)) {
    return own!.map((figure, q) => {
      if (!unsloped?.includes(q)) return figure;
      return closing?.settled ? figureOf(closing.estimate, q, null) : unknownFigure(figure.value);
    });
  }
  if (!closing || (own && !answer.needsFreshRuns && closing.estimate.freedom === 0)) {
    return (own?.map(({ value }) => value) ?? lastSeen ?? []).map(unknownFigure);
  }
  return closing.estimate.value.map((value, q) =>
    closing.settled && !answer.drifting
      ? figureOf(closing.estimate, q, own?.[q]?.inputSlopes ?? inputSlopes?.[q] ?? null)
      : unknownFigure(value),
  );
}

function optimumOf(point: readonly Figure[], { coordinates }: Task, covariance: readonly Vector[]): Located[] {
  return point.map((figure, i) => {
    const axis = coordinates[i]!;
    const shown = hasRunAway(figure.value, axis) ? unknownFigure(figure.value) : figure;
    return located(estimateOfFigure(shown, covariance, axis.min, axis.max), figure, axis);
  });
}

/** An integer's interval has whole ends, whatever rounding has done to them. A choice also gets its contenders. */
function located(estimate: Estimate, { contenders }: Figure, { kind, choices }: Axis): Located {
  if (kind !== "integer") return estimate;
  const whole = spanning(estimate.value, ...(estimate.interval.map((end) => Math.round(end) + 0) as [number, number]));
  return choices ? { ...whole, contenders: contenders ?? [...new Set([estimate.value, ...choices.keys()])] } : whole;
}

/** The objective with room for the best one, where another point may be better. That doubt is independent of its own. */
function widened(objective: Figure, [below, above]: readonly [number, number] = [0, 0]): Figure {
  const half = halfWidthOf(objective);
  if (half === Infinity || below + above === 0) return objective;
  const [down, up] = [Math.hypot(half, below), Math.hypot(half, above)];
  return { ...objective, shift: objective.shift + (up - down) / 2, bias: objective.bias + (up + down) / 2 - half };
}

function partsOf(figure: Figure, { inputCovariance }: Task): ErrorParts {
  return { simulation: halfWidthOf(figure) / Z95, inputs: inputVariances(figure, inputCovariance).map(Math.sqrt) };
}

/** A point at which the model fails counts as worse than any other. */
function improvementIn({ improvement, failureAtStart }: DriverState): Estimate {
  if (improvement) return marginal(improvement, 0);
  return failureAtStart === undefined ? spanning(0, -Infinity, Infinity) : spanning(Infinity, 0, Infinity);
}

/** The answer in a state, which need not be the last. */
export function conclude(state: DriverState, task: Task, account: Account, limits: Limits): Conclusion {
  const setting = settingOf(task, account, state);
  const searched = answerIn(state, setting);
  const theta = typeof state.loss === "object" ? state.loss.to : undefined;
  const answer = theta
    ? { ...searched, ...roughFinding(theta.slice(0, searched.point.length)), theta, objectiveDoubt: [0, 0] as const }
    : searched;
  const figures = quantitiesAt(state, answer).map((figure, q) =>
    q === 0 ? widened(figure, answer.objectiveDoubt) : figure,
  );
  const stated = (objective: Figure) => (task.goal === "maximize" ? negated(objective) : objective);
  const estimateOf = (figure: Figure) => estimateOfFigure(figure, task.inputCovariance);

  const quantitiesOf = (found: readonly Figure[], point: Vector): Estimate[] => {
    const quantities = found.map((figure, q) => estimateOf(q === 0 ? stated(figure) : figure));
    if (quantities.length > 0)
      for (const { index, at } of task.exactConstraints) quantities[1 + index] = exactly(at(point));
    return quantities;
  };
  const { atStart } = state;
  const startFigures = atStart?.estimate.value.map((value, q) =>
    atStart.settled ? figureOf(atStart.estimate, q, []) : unknownFigure(value),
  );
  const objective = figures[0] ?? unknownFigure(Number.NaN);
  const milestones = [
    ...state.history.filter(({ work }) => work < state.work),
    { work: state.work, point: answer.point, objective: objective.value },
  ];
  return {
    optimum: optimumOf(answer.point, task, task.inputCovariance),
    theta: answer.theta,
    quantities: quantitiesOf(figures, answer.theta),
    start: startFigures && { theta: state.start, quantities: quantitiesOf(startFigures, state.start) },
    improvement: improvementIn(state),
    errorParts: { optimum: answer.point.map((figure) => partsOf(figure, task)), objective: partsOf(objective, task) },
    starts: state.multiStart.searches.map((search) => {
      const { point, quantities: own } = answerOf(search, setting);
      return {
        optimum: optimumOf(point, task, task.inputCovariance),
        objective: estimateOf(stated(own?.[0] ?? unknownFigure(Number.NaN))),
      };
    }),
    history: milestones.map(({ work, point, objective }) => ({
      work,
      optimum: point.map((figure, i) => located(estimateOfFigure(figure, []), figure, task.coordinates[i]!)),
      objective: stated(unknownFigure(objective)).value,
    })),
    warnings: figures.length > 0 ? diagnose({ ...setting, state, limits, answer, quantities: figures }) : [],
  };
}

// Problems whose optimum is known exactly, from queueing formulas, renewal theory or quantiles.
import type { TuneResult } from "monro";
import {
  ageReplacement,
  blockReplacement,
  checkpointInterval,
  inventory,
  mg1,
  mm1,
  mm1k,
  mmc,
  newsvendor,
  sojournLimit,
  tandem,
} from "monro/models";
import { finiteQueueCost } from "../../../test/support/finite-queue.ts";
import { average, coordinatesOf, type Point } from "./trials.ts";

export interface KnownProblem {
  readonly name: string;
  readonly model: object;
  /** The continuous coordinates, in order. */
  readonly optimum: readonly number[];
  readonly objective: number;
  /** The exact objective at any answer, where a run may end far from the optimum and says so. */
  objectiveAt?(point: Point): number;
  /** How many seeds measure its coverage, if not 1,000. */
  readonly seeds?: number;
}

/** A problem in one parameter whose least n × MSE is known: the gradient's variance over the squared curvature. */
export interface ProblemWithFloor extends KnownProblem {
  readonly floor: number;
  /** The same problem with the parameter times `unit` and the objective times `money`. */
  rescaled(unit: number, money: number): object;
}

/** n × the mean squared error of these runs, over the least that it can be. */
export function overFloor(results: readonly TuneResult[], { optimum, floor }: ProblemWithFloor, unit: number): number {
  return (
    average(results.map((result) => result.work * (coordinatesOf(result)[0]!.value / unit - optimum[0]!) ** 2)) / floor
  );
}

type Parameters = Record<string, unknown>;

function changed<Model extends { parameters: object }>(model: Model, parameters: Parameters): Model {
  return { ...model, parameters: { ...model.parameters, ...parameters } };
}

function free(start: number, min: number, max: number, unit: number) {
  return { start: start * unit, min: min * unit, max: max * unit };
}

function withFloor(
  name: string,
  optimum: number,
  objective: number,
  floor: number,
  rescaled: ProblemWithFloor["rescaled"],
) {
  return { name, model: rescaled(1, 1), optimum: [optimum], objective, floor, rescaled };
}

const queue = (model: { parameters: object }, price: number) => (unit: number, money: number) => ({
  ...changed(model, { service: free(0.8, 0.01, 0.95, unit), arrivalRate: 1 / unit }),
  objective: (sojourn: number, p: { service: number }) => money * (sojourn / unit + (price * unit) / p.service),
});

const replacement = (shape: number, failureCost: number) => (unit: number, money: number) =>
  changed(ageReplacement, {
    age: free(1, 0.05, 2, unit),
    shape,
    scale: unit,
    plannedCost: money * unit,
    failureCost: failureCost * money * unit,
  });

const stock = (unit: number, money: number) =>
  changed(newsvendor, {
    stock: free(5, 0, 50, unit),
    meanDemand: 10 * unit,
    leftoverCost: money / unit,
    shortageCost: (3 * money) / unit,
  });

export const problemsWithFloor: readonly ProblemWithFloor[] = [
  withFloor("M/M/1, price 1", 0.5, 3, 0.46875, queue(mm1, 1)),
  withFloor("M/M/1, price 1/25", 1 / 6, 0.44, 0.01800412, queue(mm1, 1 / 25)),
  withFloor("M/G/1, gamma", 0.526941173, 2.86490684, 0.3866409, queue(mg1, 1)),
  withFloor("M/G/1, uniform", 0.537931219, 2.81440411, 0.3329585, queue(changed(mg1, { law: "uniform" }), 1)),
  withFloor("age, shape 2", 0.510655224, 4.08524179, 0.06703917, replacement(2, 5)),
  withFloor("age, shape 3", 0.502609582, 3.0313967, 0.02270803, replacement(3, 5)),
  withFloor("age, shape 3, cost 10", 0.382455531, 3.9493503, 0.05174602, replacement(3, 10)),
  withFloor("newsvendor", 10 * Math.log(4), 10 * Math.log(4), 300, stock),
];

/** The square-root rule shares out the rate that is left over once each station keeps up. */
function tandemOf(stations: number, seeds?: number): KnownProblem {
  const roots = Array.from({ length: stations }, (_, station) => Math.sqrt(1 + (station % 8)));
  const total = roots.reduce((sum, root) => sum + root);
  return {
    name: `tandem, ${stations} stations`,
    model: changed(tandem, { rates: { start: roots.map(() => 2), min: 1.1, max: 5, sum: 2 * stations } }),
    optimum: roots.map((root) => 1 + (stations * root) / total),
    objective: total ** 2 / stations,
    seeds,
  };
}

export const knownProblems: readonly KnownProblem[] = [
  ...problemsWithFloor,
  { name: "M/M/3", model: mmc, optimum: [0.907294127], objective: 3.38795467 },
  { name: "block replacement", model: blockReplacement, optimum: [0.507722641], objective: 4.30758967 },
  { name: "checkpoint interval", model: checkpointInterval, optimum: [28.3810545], objective: 1.54312649 },
  { name: "(s, S) inventory", model: inventory, optimum: [12.039728, 32.039728], objective: 32.039728 },
  { name: "least speed", model: sojournLimit, optimum: [2.49786614], objective: 2.49786614 },
  {
    name: "M/M/1/K",
    model: mm1k,
    optimum: [1.46331537],
    objective: 6.37123655,
    objectiveAt: ({ rate, room }) => finiteQueueCost(Number(rate), Number(room)),
  },
  tandemOf(8),
  tandemOf(64, 100),
];

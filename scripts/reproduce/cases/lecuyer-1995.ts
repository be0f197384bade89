import { busyCycle, firstCustomers, twoPointProbability } from "monro/models";
import { type Case, casesAlongTheta } from "./case.ts";

// From the recursions that give the values of the 1990 paper's queues.
export const fixedHorizon: Case[] = casesAlongTheta(firstCustomers, [
  [0.3, 0.402498031, 1.75883391],
  [0.4, 0.595278572, 2.10176558],
  [0.5, 0.823475167, 2.46339888],
  [0.6, 1.08785595, 2.82213604],
  [0.7, 1.38723676, 3.16113178],
  [0.9, 2.08008698, 3.74430316],
  [1, 2.46675873, 3.98337936],
]);

export const twoPoint: Case[] = casesAlongTheta(twoPointProbability, [
  [0.3, 1.52367275, 3.12557974],
  [0.4, 1.84680733, 3.3363725],
  [0.6, 2.55481608, 3.73827579],
  [0.7, 2.93807024, 3.92496423],
]);

export function busyCyclesAt(...thetas: number[]): Case[] {
  return casesAlongTheta(
    busyCycle,
    thetas.map((theta) => [theta, 1 / (1 - theta), 1 / (1 - theta) ** 2]),
  );
}

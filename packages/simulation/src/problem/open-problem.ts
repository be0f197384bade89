import { isRecord, showValue } from "../show-value.ts";
import { checkFields, refuseModel } from "./check-fields.ts";
import { inputCovariance } from "./input-covariance.ts";
import { applyOverrides } from "./overrides.ts";
import type { CheckedModel, Coordinate, Overrides, Problem } from "./problem.ts";
import { readLabels } from "./read-labels.ts";
import { type ReadParameter, readParameter } from "./read-parameter.ts";

/** A parameter with the position in theta of its first coordinate. */
type Slot = ReadParameter & { readonly first: number };

const KINDS = ["continuous", "integer", "input"] as const;

/** The free numbers of a model, a list's items each counted. It is the longest list that the fast compiler takes. */
const MOST_PARAMETERS = 20_000;

/** Checks a model, applies the user's overrides, and lays out theta. Throws a `MonroError` that names any bad field. */
export function openProblem(model: unknown, overrides: Overrides = {}): Problem {
  checkFields(model);
  const { parameters: declarations = {} } = model;
  if (!isRecord(declarations)) {
    refuseModel(`The model's "parameters" must be a record of names, but it is ${showValue(declarations)}.`);
  }
  const declared = Object.entries(declarations).map(([name, value]) => readParameter(name, value));
  const parameters = [...applyOverrides(declarations, overrides)].map(([name, value]) => readParameter(name, value));
  const ofKind = (kind: Coordinate["kind"]) => parameters.filter(({ coordinates }) => coordinates[0]?.kind === kind);
  const coordinates = KINDS.flatMap(ofKind).flatMap((parameter) => parameter.coordinates);
  if (coordinates.length > MOST_PARAMETERS) {
    const [count, most] = [coordinates.length, MOST_PARAMETERS].map((number) => number.toLocaleString("en-US"));
    refuseModel(`The model has ${count} free parameters, and the limit is ${most}. Fix some, or use a smaller policy.`);
  }
  const slots = parameters.map((parameter) => ({
    ...parameter,
    first: coordinates.indexOf(parameter.coordinates[0]!),
  }));
  const varying = slots.filter(({ first }) => first >= 0);
  const template = Object.fromEntries(slots.map(({ name, fixed }) => [name, fixed]));
  const withTexts: Problem["withTexts"] = (theta) =>
    Array.from(theta, (item, position) => coordinates[position]?.choices?.[item as number] ?? item);
  const givenAt = (slot: Slot, theta: ArrayLike<number>) =>
    valueAt<number | string>(slot, slot.coordinates[0]!.choices ? withTexts(theta) : theta);

  return {
    model: model as CheckedModel,
    coordinates,
    start: coordinates.map(({ start }) => start),
    dimension: coordinates.filter(({ kind }) => kind === "continuous").length,
    sums: varying.flatMap(({ sum, first, coordinates }) =>
      sum === undefined ? [] : [{ coordinates: coordinates.map((_, i) => first + i), total: sum }],
    ),
    inputCovariance: inputCovariance(model.covariance, declared, ofKind("input")),
    goal: model.goal === "maximize" ? "maximize" : "minimize",
    longRun: model.step !== undefined,
    repeatable: model.repeatable !== false,
    labels: readLabels(model),
    parametersAt(theta) {
      const p = { ...template };
      for (const slot of varying) p[slot.name] = givenAt(slot, theta);
      return p;
    },
    withTexts,
    describe(theta) {
      // Fixed lists are left out: they may hold a whole file.
      const fixed = slots.filter(({ first, fixed }) => first < 0 && typeof fixed !== "object");
      return (
        [...varying, ...fixed]
          .map((slot) => `${slot.name} = ${showValue(slot.fixed ?? givenAt(slot, theta))}`)
          .join(", ") || "no parameters"
      );
    },
    byParameter: (items) =>
      Object.fromEntries(
        varying.filter(({ first }) => first < items.length).map((slot) => [slot.name, valueAt(slot, items)]),
      ),
  };
}

function valueAt<Item>({ first, coordinates }: Slot, items: ArrayLike<Item>): Item | Item[] {
  return coordinates[0]!.element === undefined ? items[first]! : coordinates.map((_, i) => items[first + i]!);
}

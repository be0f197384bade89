import { MonroError } from "../errors.ts";
import { nearestName, suggestName } from "../nearest-name.ts";
import { isRecord, showValue } from "../show-value.ts";

const FUNCTIONS = ["simulate", "initial", "step", "regenerates", "objective", "constraints"];
const FIELDS = ["parameters", "covariance", ...FUNCTIONS, "goal", "repeatable"];
/** These change no result, so a class may have data whose name is close to one. */
const WORDS = ["labels", "name", "title", "description"];
const GOALS = ["minimize", "maximize"];

type Fields = Readonly<Record<string, unknown>>;

export function refuseModel(message: string): never {
  throw new MonroError("input", message);
}

export function isLiteral(model: object): boolean {
  return [Object.prototype, null].includes(Object.getPrototypeOf(model));
}

/** Checks all of a model but its parameters. */
export function checkFields(model: unknown): asserts model is Fields {
  if (typeof model === "string") {
    const remedy = 'Pass its object, as "monro/models" exports the built-in ones, or its file as a URL object';
    refuseModel(`A model must be an object, but this is the text ${showValue(model)}. ${remedy}.`);
  }
  if (!isRecord(model)) {
    refuseModel(`A model must be an object with "parameters" and "simulate", but this is ${showValue(model)}.`);
  }
  checkNames(model);
  for (const name of FUNCTIONS) {
    if (model[name] !== undefined && typeof model[name] !== "function") {
      refuseModel(`The model's "${name}" must be a function, but it is ${showValue(model[name])}.`);
    }
  }
  checkForm(model);
  const { goal, repeatable } = model;
  if (goal !== undefined && !GOALS.includes(goal as string)) {
    refuseModel(`The model's "goal" cannot be ${showValue(goal)}. ${suggestName(String(goal), GOALS)}`);
  }
  if (repeatable !== undefined && typeof repeatable !== "boolean") {
    refuseModel(`The model's "repeatable" must be true or false, but it is ${showValue(repeatable)}.`);
  }
}

/** A stray field, such as `maximize: true`, would be ignored in silence. Helper methods and a class's data may stay. */
function checkNames(model: Fields): void {
  for (const [name, value] of Object.entries(model)) {
    if (FIELDS.includes(name) || WORDS.includes(name)) continue;
    const nearest = nearestName(name, FIELDS);
    const isMistyped = nearest !== undefined && model[nearest] === undefined;
    if (isMistyped || (isLiteral(model) && typeof value !== "function")) {
      refuseModel(`A model has no field "${name}". ${suggestName(name, [...FIELDS, "labels"])}`);
    }
  }
}

function checkForm({ simulate, initial, step, regenerates }: Fields): void {
  if (simulate) {
    const [other] = Object.entries({ step, initial, regenerates }).find(([, value]) => value) ?? [];
    if (other) refuseModel(`The model has both "simulate" and "${other}", which is for the long run. Keep one form.`);
  } else if (!step && !initial) {
    refuseModel(`The model needs "simulate(p, random)", or "initial" and "step" for the long run.`);
  } else if (!initial) {
    refuseModel(`The model has "step" but no "initial". Add "initial(p, random)", which returns the first state.`);
  } else if (!step) {
    refuseModel(`The model has "initial" but no "step". Add "step(state, p, random)", which changes the state.`);
  }
}

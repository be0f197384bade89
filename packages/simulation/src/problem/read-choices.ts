import { suggestName } from "../nearest-name.ts";
import { isList, showValue } from "../show-value.ts";
import { refuseModel } from "./check-fields.ts";
import type { Coordinate } from "./problem.ts";

export const CHOICE_FIELDS = ["choices", "start"];

function textsOf(parameter: string, declared: unknown): string[] {
  const texts = isList(declared) ? Array.from(declared) : [];
  if (texts.length === 0 || !texts.every((text) => typeof text === "string")) {
    const remedy = texts.some((text) => typeof text === "number") ? " For whole numbers, use `integer: true`." : "";
    refuseModel(
      `Parameter "${parameter}": "choices" must be a list of at least one text, but it is ${showValue(declared)}.${remedy}`,
    );
  }
  const twice = texts.find((text, position) => texts.indexOf(text) < position);
  if (twice !== undefined) refuseModel(`Parameter "${parameter}": "choices" lists ${showValue(twice)} twice.`);
  return texts;
}

/** The coordinates of `{ choices, start }`. Each is an integer, the position of its text among the choices. */
export function readChoices(parameter: string, declared: Readonly<Record<string, unknown>>): Coordinate[] {
  const choices = textsOf(parameter, declared.choices);
  const coordinateOf = (text: unknown, element?: number): Coordinate => {
    const label = element === undefined ? parameter : `${parameter}[${element}]`;
    const start = choices.indexOf(text as string);
    if (start < 0) {
      const fault =
        text === undefined ? `needs a "start"` : `cannot be ${showValue(text)}, which is not among its choices`;
      refuseModel(`Parameter "${label}" ${fault}. ${suggestName(typeof text === "string" ? text : "", choices)}`);
    }
    return { parameter, element, label, kind: "integer", start, min: 0, max: choices.length - 1, choices };
  };
  const { start } = declared;
  return isList(start) && start.length > 0 ? Array.from(start, coordinateOf) : [coordinateOf(start)];
}

import type { Estimate } from "@monro/statistics";
import type { Chosen, TuneResult } from "@monro/studies";
import { estimateCells, labelled } from "./layout.ts";

type Optimum = TuneResult["optimum"];

/** Each number and choice of an optimum, with its label. */
export function settingsIn(optimum: Optimum): [string, Estimate | Chosen][] {
  return labelled(optimum);
}

export function isChosen(setting: Estimate | Chosen): setting is Chosen {
  return "contenders" in setting;
}

/** The numbers of an optimum, without its choices. */
export function numbersIn(optimum: Optimum): [string, Estimate][] {
  return labelled(optimum).filter(([, setting]) => !isChosen(setting));
}

/** A choice shows its other contenders where a number shows its interval. */
export function settingCells(setting: Estimate | Chosen): [string, string] {
  if (!isChosen(setting)) return estimateCells(setting);
  const others = setting.contenders.filter((text) => text !== setting.value);
  return [setting.value, others.length > 0 ? `or ${others.join(", ")}` : "–"];
}

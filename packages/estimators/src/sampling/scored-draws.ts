import type { DrawMode } from "@monro/engines";
import { lawNames, MonroError, suggestName } from "@monro/simulation";
import type { MethodOptions } from "../method.ts";

function exceptionsOf(options: MethodOptions, prefix: string): Record<string, boolean> {
  const chosen = Object.entries(options).filter(([name]) => name.startsWith(prefix));
  return Object.fromEntries(chosen.map(([name, choice]) => [name.slice(prefix.length), choice === "likelihood-ratio"]));
}

/** Scores the draws that the option `scored` names, all by default, but for exceptions by `stream.*` and `draw.*`. */
export function scoredDrawMode(options: MethodOptions): DrawMode {
  const [streams, chosenLaws] = [exceptionsOf(options, "stream."), exceptionsOf(options, "draw.")];
  const names = lawNames();
  const unknown = Object.keys(chosenLaws).find((name) => !names.includes(name));
  if (unknown !== undefined) {
    throw new MonroError("input", `There is no draw named "${unknown}". ${suggestName(unknown, names)}`);
  }
  return { scored: (options.scored ?? "all") as DrawMode["scored"], streams, laws: chosenLaws };
}

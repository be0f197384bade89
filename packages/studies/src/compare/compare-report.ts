import { quote } from "@monro/data";
import type { Warning } from "@monro/simulation";
import { exactly, marginal, UNKNOWN } from "@monro/statistics";
import { outcomeOf } from "../measure/by-name.ts";
import { thinOf } from "../measure/doubts.ts";
import { requirementsAt } from "../measure/requirements.ts";
import type { ComparedDesign, CompareResult } from "./compare-contract.ts";
import type { Entrant } from "./entrant.ts";
import { RISK } from "./race.ts";
import { feasibilityOf, ranked, seemsFeasible } from "./screen.ts";

/** The designs that a message lists. */
const NAMES_SHOWN = 5;

function designOf(entrant: Entrant, first: Entrant): ComparedDesign {
  const { design, sampler, theta, estimate, work } = entrant;
  const estimateAt = (at: number) => (estimate ? marginal(estimate, at) : UNKNOWN);
  const { objective, ...outcome } = outcomeOf(sampler, estimateAt);
  const requirements = estimate && requirementsAt(sampler, theta, estimateAt);
  const paired = entrant.minus(first);
  const difference = entrant === first ? exactly(0) : paired ? marginal(paired, 0) : UNKNOWN;
  return {
    values: design.values,
    objective,
    difference,
    ...outcome,
    ...requirements,
    feasible: seemsFeasible(entrant),
    work,
  };
}

function warningAbout(entrants: readonly Entrant[], code: string, message: (names: string) => string): Warning[] {
  const shown = entrants.slice(0, NAMES_SHOWN).map(({ design }) => quote(design.name));
  const more = entrants.length > NAMES_SHOWN ? ` and ${entrants.length - NAMES_SHOWN} more` : "";
  return shown.length > 0 ? [{ code, message: message(shown.join(", ") + more) }] : [];
}

/** Names the race's numbers as the model does, picks the best design, and says what is in doubt. */
export function findingsOf(
  entrants: readonly Entrant[],
  left: readonly Entrant[],
): Pick<CompareResult, "designs" | "best" | "contenders" | "warnings"> {
  const hasRun = entrants.some(({ calls }) => calls > 0);
  const contenders = ranked(left.filter(({ isSettled, estimate }) => !hasRun || (isSettled && estimate)));
  const isSafe = (one: Entrant): boolean => feasibilityOf(one, { risk: RISK, isEarly: false }) === "met";
  const best = contenders.find(isSafe) ?? contenders.find(seemsFeasible);
  const measured = hasRun ? contenders : [];
  const warnings: Warning[] = [
    ...warningAbout(
      entrants.filter(({ isSettled }) => !isSettled),
      "unstable",
      (names) =>
        `With ${names} the run did not settle, so it is left out: the system is unstable, or the budget too small.`,
    ),
    ...warningAbout(
      entrants.filter(({ estimate }) => hasRun && !estimate),
      "undefined-objective",
      (names) => `With ${names} the objective or a constraint has no finite value, so it is left out.`,
    ),
    ...warningAbout(
      measured.filter((one) => !isSafe(one)),
      "near-limit",
      (names) => `The run cannot tell whether the constraints hold with ${names}. Raise the budget.`,
    ),
    ...warningAbout(
      measured.filter((one) => one.blindSpots().length > 0),
      "never-seen",
      (names) =>
        `With ${names} a result that counts was 0 every time, or 1. An event too rare for this run would look the same.`,
    ),
    ...warningAbout(
      measured.filter(({ outputs }) => thinOf(outputs).length > 0),
      "few-events",
      (names) => `With ${names} a handful of calls carry nearly all of a result's variance. Raise the budget.`,
    ),
  ];
  if (!hasRun) warnings.push({ code: "too-short", message: "The run ended before one round was done." });
  else if (!best) warnings.push({ code: "infeasible", message: "No design is stable and meets the constraints." });
  return {
    designs: Object.fromEntries(entrants.map((one) => [one.design.name, designOf(one, entrants[0]!)])),
    best: best?.design.name ?? null,
    contenders: [...new Set([...(best ? [best] : []), ...contenders])].map(({ design }) => design.name),
    warnings,
  };
}

import type { LifetimeSample } from "@monro/data";
import { timesUnits } from "./group-policy.ts";
import type { Replacement } from "./replace-contract.ts";

/** The list of overdue units is cut here, so that the result of a huge table stays small. */
const MOST_LISTED = 1000;

export function unitsInService({ count, running }: LifetimeSample): number {
  return count.reduce((sum, units, row) => sum + units * running[row]!, 0);
}

/** How many units in service are past `age`, and the oldest of them. */
export function overdueAt(sample: LifetimeSample, age: number): Pick<Replacement, "overdue" | "overdueUnits"> {
  const { time, count, running, line, names } = sample;
  const isOverdue = (row: number): boolean => running[row] === 1 && time[row]! > age && count[row]! > 0;
  let rows: number[] = [];
  let [overdue, youngestListed] = [0, age];
  const oldestOf = (some: number[]): number[] => some.sort((a, b) => time[b]! - time[a]!).slice(0, MOST_LISTED);
  count.forEach((units, row) => {
    if (!isOverdue(row)) return;
    overdue += units;
    if (time[row]! > youngestListed && rows.push(row) === 2 * MOST_LISTED) {
      rows = oldestOf(rows);
      youngestListed = time[rows.at(-1)!]!;
    }
  });
  const overdueUnits = oldestOf(rows).map((row) => ({
    ...(line && names?.has(line[row]!) && { name: names.get(line[row]!)! }),
    ...(line && { line: line[row]! }),
    age: time[row]!,
    count: count[row]!,
  }));
  return { overdue, overdueUnits };
}

/** The long-run costs of `units` units over a `span` of time, from those of a group of `groupSize` per unit of time. */
export function fleetTotals(
  { objective, runToFailure }: Pick<Replacement, "objective" | "runToFailure">,
  units: number,
  groupSize: number,
  span: number,
): NonNullable<Replacement["fleet"]> {
  const factor = (units * span) / groupSize;
  return {
    units,
    span,
    cost: timesUnits(objective, factor),
    runToFailure: timesUnits(runToFailure, factor),
    saved: (runToFailure.value - objective.value) * factor,
  };
}

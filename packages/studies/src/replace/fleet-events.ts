import type { LifetimeLaw } from "@monro/data";

/** Units of about one age. */
export interface Cohort {
  readonly age: number;
  readonly units: number;
}

/** A fleet under a policy, on a grid of time. */
export interface Outlook {
  readonly cohorts: readonly Cohort[];
  /** The age of planned replacement; Infinity for none. */
  readonly policyAge: number;
  /** The length of a cell of the grid. */
  readonly step: number;
  /** The stretches to forecast, each as its first cell and the one after its last. The last stretch holds them all. */
  readonly windows: readonly (readonly [from: number, to: number])[];
}

/** What a failure and a planned replacement each add to a total. */
export type Weights = readonly [failure: number, planned: number];

/** The failures and planned replacements of a fleet in each window. */
export interface FleetEvents {
  means(weights: Weights): number[];
  /** The variances that chance gives the totals, under a known law. */
  variances(weights: Weights): number[];
}

/** Expected events in each cell of the grid. */
interface Events {
  readonly failures: Float64Array;
  readonly planned: Float64Array;
}

const hazardOf = (law: LifetimeLaw, age: number): number => (age > 0 ? -law.logSurvival(Math.log(age)) : 0);
const noEvents = (cells: number): Events => ({ failures: new Float64Array(cells), planned: new Float64Array(cells) });

/** Adds the chances that each cell sees the end of the present life of `units` units. An overdue unit is replaced at once. */
function addFirstEvents(
  events: Events,
  law: LifetimeLaw,
  { policyAge, step }: Outlook,
  { age, units }: Cohort,
): Events {
  const due = Math.max(0, policyAge - age);
  const last = Math.floor(due / step);
  const before = hazardOf(law, age);
  let alive = 1;
  for (let cell = 0; cell <= Math.min(last, events.failures.length - 1) && alive > 1e-15; cell++) {
    const still = Math.exp(before - hazardOf(law, age + Math.min((cell + 1) * step, due)));
    events.failures[cell]! += units * (alive - still);
    alive = still;
    if (cell === last) events.planned[cell]! += units * alive;
  }
  return events;
}

/** Solves the renewal equation on the grid: all the events that follow from the `first` ones, these included. */
function withRenewals(first: Events, life: Events): Events {
  const [failures, planned, chances] = [first.failures.slice(), first.planned.slice(), life.failures];
  const longest = chances.findLastIndex((chance) => chance > 0);
  const due = life.planned.findIndex((chance) => chance > 0);
  for (let cell = 0; cell < failures.length; cell++) {
    const renewals = (failures[cell]! + planned[cell]!) / (1 - chances[0]! - life.planned[0]!);
    const lags = Math.min(longest + 1, failures.length - cell);
    for (let lag = 0; lag < lags; lag++) failures[cell + lag]! += renewals * chances[lag]!;
    // The age of replacement falls between two cells.
    for (let lag = due; due >= 0 && lag <= due + 1 && cell + lag < planned.length; lag++)
      planned[cell + lag]! += renewals * life.planned[lag]!;
  }
  return { failures, planned };
}

/** The chances that the life of a unit that is new in the middle of a cell ends so many cells later. */
function lifeOfNew(law: LifetimeLaw, { policyAge, step }: Outlook, cells: number): Events {
  const life = noEvents(cells);
  const alive = (lag: number): number => Math.exp(-hazardOf(law, Math.min(policyAge, (lag + 0.5) * step)));
  for (let lag = 0; lag < cells; lag++) {
    life.failures[lag] = alive(lag - 1) - alive(lag);
    life.planned[lag] = Math.max(0, 1 - Math.abs(lag - policyAge / step)) * alive(Infinity) || 0;
  }
  return life;
}

/** A fleet in which each unit is replaced by a new one when it fails or reaches the policy's age. */
export function renewedFleet(law: LifetimeLaw, outlook: Outlook): FleetEvents {
  const { cohorts, windows } = outlook;
  const cells = windows.at(-1)![1];
  const life = lifeOfNew(law, outlook, cells);
  const fleet = withRenewals(
    cohorts.reduce((events, cohort) => addFirstEvents(events, law, outlook, cohort), noEvents(cells)),
    life,
  );
  const overWindows = (term: (cell: number, to: number) => number): number[] =>
    windows.map(([from, to]) => {
      let sum = 0;
      for (let cell = from; cell < to; cell++) sum += term(cell, to);
      return sum;
    });

  let known: Events | undefined;
  function variances([failure, planned]: Weights): number[] {
    known ??= withRenewals(life, life);
    const ofNew = known;
    let sum = 0;
    // What a unit that is new in some cell adds within so many further cells.
    const ahead = ofNew.failures.map((failures, lag) => {
      sum += failure * failures + planned * ofNew.planned[lag]!;
      return sum;
    });
    // The square of a unit's total is the sum over its events of each one's square and twice its product with later ones.
    const squares = overWindows((cell, to) => {
      const later = 2 * ahead[to - 1 - cell]!;
      return fleet.failures[cell]! * failure * (failure + later) + fleet.planned[cell]! * planned * (planned + later);
    });
    for (const { age, units } of cohorts) {
      const first = addFirstEvents(noEvents(cells), law, outlook, { age, units: 1 });
      const last = first.failures.findLastIndex((chance, cell) => chance + first.planned[cell]! > 0);
      windows.forEach(([from, to], window) => {
        let mean = 0;
        for (let cell = 0; cell < Math.min(to, last + 1); cell++) {
          const own = cell < from ? 0 : failure * first.failures[cell]! + planned * first.planned[cell]!;
          const later = ahead[to - 1 - cell]! - (cell < from ? ahead[from - 1 - cell]! : 0);
          mean += own + (first.failures[cell]! + first.planned[cell]!) * later;
        }
        squares[window]! -= units * mean ** 2;
      });
    }
    return squares.map((variance) => Math.max(0, variance));
  }

  return {
    means: ([failure, planned]) =>
      overWindows((cell) => failure * fleet.failures[cell]! + planned * fleet.planned[cell]!),
    variances,
  };
}

/** A fleet whose units are repaired minimally and replaced on schedule, so that its failures are a Poisson process. */
export function repairedFleet(law: LifetimeLaw, { cohorts, policyAge, step, windows }: Outlook): FleetEvents {
  /** A unit's expected failures and its replacements before `time`. */
  function eventsBefore(age: number, time: number): [number, number] {
    const due = Math.max(0, policyAge - age);
    if (time <= due) return [hazardOf(law, age + time) - hazardOf(law, age), 0];
    const whole = Math.ceil((time - due) / policyAge) - 1;
    const later = whole * hazardOf(law, policyAge) + hazardOf(law, time - due - whole * policyAge);
    return [hazardOf(law, age + due) - hazardOf(law, age) + later, whole + 1];
  }
  const means = ([failure, planned]: Weights): number[] =>
    windows.map((window) =>
      cohorts.reduce((sum, { age, units }) => {
        const [before, after] = window.map((cell) => eventsBefore(age, cell * step));
        return sum + units * (failure * (after![0] - before![0]) + planned * (after![1] - before![1]));
      }, 0),
    );
  return { means, variances: ([failure]) => means([failure ** 2, 0]) };
}

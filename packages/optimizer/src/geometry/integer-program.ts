import { filled, type Vector } from "./vectors.ts";

/** One value that a variable may take, with what it adds to the cost and to some rows. */
export interface Option {
  readonly value: number;
  readonly cost: number;
  readonly rows: readonly number[];
  /** One for each of `rows`. */
  readonly loads: Vector;
}

/** Pick one option from each menu, at the least cost, so that the loads on each row stay within its limit. */
export interface IntegerProgram {
  /** The search starts from the first option of each. */
  readonly menus: readonly (readonly Option[])[];
  readonly limits: Vector;
}

export interface Picked {
  readonly values: Vector;
  readonly cost: number;
  /** 0 where every row is met. */
  readonly violation: number;
}

/** The factor by which a weight changes at a local minimum. Nearer 1 is more thorough, and slower. */
const REWEIGHING = 1.3;
/** A variable may not return to an option for about so many steps, which is the usual tenure of a tabu search. */
const TENURE = 7;
const ROUNDING = 1e-9;

/** An option with its loads on all rows, of which it keeps those that are not 0. */
export function optionOf(value: number, cost: number, loads: Vector): Option {
  const rows = [...loads.keys()].filter((row) => loads[row] !== 0);
  return { value, cost, rows, loads: rows.map((row) => loads[row]!) };
}

/** The state of the search: the picks, and each row's excess over its limit in units of its largest load. */
class Walk {
  readonly picks: number[];
  readonly excess: number[];
  readonly weights: number[];
  readonly #menus: IntegerProgram["menus"];
  readonly #units: number[];
  /** Scratch: by how much each row's excess would fall without the pick of one variable. */
  readonly #freed: number[];

  constructor({ menus, limits }: IntegerProgram) {
    const largest = filled(limits.length, 0);
    let dearest = 0;
    for (const { cost, rows, loads } of menus.flat()) {
      dearest = Math.max(dearest, Math.abs(cost));
      for (const [k, row] of rows.entries()) largest[row] = Math.max(largest[row]!, Math.abs(loads[k]!));
    }
    this.#menus = menus;
    this.#units = largest.map((size) => 1 / (size || 1));
    this.#freed = filled(limits.length, 0);
    this.picks = filled(menus.length, 0);
    this.excess = limits.map((limit, row) => -limit * this.#units[row]! - ROUNDING);
    this.weights = filled(limits.length, 2 * dearest || 1);
    for (const [first] of menus) this.#add(this.excess, first!, 1);
  }

  get picked(): Picked {
    const options = this.picks.map((pick, variable) => this.#menus[variable]![pick]!);
    return {
      values: options.map(({ value }) => value),
      cost: options.reduce((total, { cost }) => total + cost, 0),
      violation: this.excess.reduce((total, excess) => total + Math.max(0, excess), 0),
    };
  }

  #add(totals: number[], { rows, loads }: Option, sign: number): void {
    for (let k = 0; k < rows.length; k++) totals[rows[k]!]! += sign * loads[k]! * this.#units[rows[k]!]!;
  }

  /** The cost of adding an option, with the weighted violation that it brings, once `#freed` is taken off. */
  #price({ cost, rows, loads }: Option): number {
    let price = cost;
    for (let k = 0; k < rows.length; k++) {
      const row = rows[k]!;
      const without = this.excess[row]! - this.#freed[row]!;
      price += this.weights[row]! * (Math.max(0, without + loads[k]! * this.#units[row]!) - Math.max(0, without));
    }
    return price;
  }

  /** The change of one pick that lowers the weighted cost most, if any does. */
  bestMove(isAllowed: (variable: number, option: number) => boolean): [variable: number, option: number] | undefined {
    let best: [number, number] | undefined;
    let gain = 0;
    for (let variable = 0; variable < this.#menus.length; variable++) {
      const menu = this.#menus[variable]!;
      const current = menu[this.picks[variable]!]!;
      this.#add(this.#freed, current, 1);
      const paid = this.#price(current);
      for (let option = 0; option < menu.length; option++) {
        const saved = paid - this.#price(menu[option]!);
        if (saved > gain && isAllowed(variable, option)) [best, gain] = [[variable, option], saved];
      }
      for (const row of current.rows) this.#freed[row] = 0;
    }
    return best;
  }

  move(variable: number, option: number): void {
    this.#add(this.excess, this.#menus[variable]![this.picks[variable]!]!, -1);
    this.#add(this.excess, this.#menus[variable]![option]!, 1);
    this.picks[variable] = option;
  }

  /** Broken rows gain weight. Where none is broken all lose some, so that the walk crosses the boundary again. */
  reweigh(): void {
    const isFeasible = this.excess.every((excess) => excess <= 0);
    for (const [row, excess] of this.excess.entries()) {
      if (isFeasible) this.weights[row]! /= REWEIGHING;
      else if (excess > 0) this.weights[row]! *= REWEIGHING;
    }
  }
}

function isBetter(left: Picked, right: Picked): boolean {
  const gap = left.violation - right.violation;
  return gap < -ROUNDING || (gap <= 0 && left.cost < right.cost);
}

/**
 * A good answer to a separable integer program, by tabu search on a penalty whose weights adapt, as in the breakout
 * method. The programs here are only models of a simulation, so a proof of optimality would be worth nothing. It ends
 * after `patience` steps without a better answer, and passes over those that are barred.
 */
export function solveProgram(
  program: IntegerProgram,
  patience: number,
  isBarred: (values: Vector) => boolean = () => false,
): Picked | undefined {
  const walk = new Walk(program);
  const tabuUntil = program.menus.map((menu) => filled(menu.length, 0));
  let best: Picked | undefined;
  let hasMoved = true;
  for (let step = 0, end = patience; step < end; step++) {
    const picked = hasMoved ? walk.picked : undefined;
    if (picked && (!best || isBetter(picked, best)) && !isBarred(picked.values))
      [best, end] = [picked, step + patience];
    const move = walk.bestMove((variable, option) => tabuUntil[variable]![option]! <= step);
    hasMoved = move !== undefined;
    if (move) {
      // A tenure that varies breaks the cycles that a fixed one allows.
      tabuUntil[move[0]]![walk.picks[move[0]]!] = step + TENURE + (step % TENURE);
      walk.move(...move);
    } else if (program.limits.length === 0) break;
    else walk.reweigh();
  }
  return best;
}

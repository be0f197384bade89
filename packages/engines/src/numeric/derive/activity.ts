import type { Element, Operand, Variable } from "../ir/expression.ts";
import { codeOf, mapCode, type Program } from "../ir/program.ts";
import { forEachStatement, type Linear, rewrite } from "../ir/statement.ts";

export function variablesAt(place: Variable | Element): readonly Variable[] {
  return place.kind === "variable" ? [place] : place.table.variables;
}

function linearStatementsOf(program: Program): Linear[] {
  const found: Linear[] = [];
  forEachStatement(codeOf(program), (statement) => statement.kind === "linear" && found.push(statement));
  return found;
}

/**
 * Telling coordinates apart takes time and memory in their square, and serves only forward mode, which with more than
 * these would lose to the tape. They then share one bit.
 */
const MOST_TOLD_APART = 256;

/** The coordinates of theta with which each variable may move. The members of a table that is assigned share theirs. */
export class Activity {
  readonly allowsForward: boolean;
  readonly #masks = new Map<Variable, bigint>();

  constructor(program: Program, dimension: number) {
    this.allowsForward = dimension <= MOST_TOLD_APART;
    for (const [i, variable] of program.theta.slice(0, dimension).entries())
      this.#masks.set(variable, this.allowsForward ? 1n << BigInt(i) : 1n);
    const statements = linearStatementsOf(program);
    for (let changed = true; changed; ) {
      changed = false;
      for (const { target, terms } of statements) {
        const mask = terms.reduce((union, { source }) => union | this.#maskOf(source), this.#maskOf(target));
        for (const variable of variablesAt(target)) {
          changed ||= mask !== this.#maskOf(variable);
          this.#masks.set(variable, mask);
        }
      }
    }
  }

  moves(place: Operand | Element): boolean {
    return this.#maskOf(place) !== 0n;
  }

  movesWith(place: Operand | Element, coordinate: number): boolean {
    return ((this.#maskOf(place) >> BigInt(coordinate)) & 1n) === 1n;
  }

  coordinatesOf(place: Operand | Element): number[] {
    const bits = [...this.#maskOf(place).toString(2)].reverse();
    return bits.flatMap((bit, coordinate) => (bit === "1" ? [coordinate] : []));
  }

  /** How many derivatives forward mode would keep. */
  tangentCount(): number {
    if (!this.allowsForward) return Infinity;
    return [...this.#masks.keys()].reduce((count, variable) => count + this.coordinatesOf(variable).length, 0);
  }

  #maskOf(place: Operand | Element): bigint {
    if (typeof place === "number") return 0n;
    if (place.kind === "variable") return this.#masks.get(place) ?? 0n;
    return place.table.variables.reduce((union, member) => union | this.#maskOf(member), 0n);
  }
}

/** Keeps the linear statements, and the terms, that lie on a way from theta to an output or the score. */
export function pruneDerivatives(program: Program, activity: Activity): Program {
  const useful = new Set([...program.outputs, program.score]);
  const isUseful = ({ target }: Linear) =>
    activity.moves(target) && variablesAt(target).some((variable) => useful.has(variable));
  const statements = linearStatementsOf(program).reverse();
  for (let known = 0; known < useful.size; ) {
    known = useful.size;
    for (const statement of statements) {
      if (!isUseful(statement)) continue;
      for (const place of [statement.target, ...statement.terms.map(({ source }) => source)]) {
        for (const variable of variablesAt(place)) useful.add(variable);
      }
    }
  }
  return mapCode(program, (body) =>
    rewrite(body, (statement) => {
      if (statement.kind !== "linear") return [statement];
      return isUseful(statement)
        ? [{ ...statement, terms: statement.terms.filter(({ source }) => activity.moves(source)) }]
        : [];
    }),
  );
}

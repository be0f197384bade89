import { type Element, element, type Operand, Table, Variable } from "../ir/expression.ts";

/** A second number beside each variable that has one: a derivative, an adjoint or a mark. */
export class Shadows {
  readonly #has: (variable: Variable) => boolean;
  readonly #absent: Operand;
  readonly #operands = new Map<Variable, Operand>();
  readonly #tables = new Map<Table, Table>();

  /** `absent` stands in for the shadow of whatever has none. */
  constructor(has: (variable: Variable) => boolean, absent: Operand = 0) {
    this.#has = has;
    this.#absent = absent;
  }

  /** Makes a shadow a constant. Nothing may have asked for it yet. */
  settle(variable: Variable, value: number): void {
    this.#operands.set(variable, value);
  }

  of(place: Operand): Operand;
  of(place: Operand | Element): Operand | Element;
  of(place: Operand | Element): Operand | Element {
    if (typeof place === "number") return this.#absent;
    if (place.kind === "element") return element(this.#tableOf(place.table), place.index);
    if (!this.#operands.has(place)) {
      this.#operands.set(place, this.#has(place) ? new Variable("float", place.invariant) : this.#absent);
    }
    return this.#operands.get(place)!;
  }

  #tableOf(table: Table): Table {
    if (!this.#tables.has(table))
      this.#tables.set(table, new Table(Array.from(table.members, (member) => this.of(member))));
    return this.#tables.get(table)!;
  }
}

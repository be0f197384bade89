import { type Element, element, type Operand, Table, Variable } from "../ir/expression.ts";
import { Column } from "../ir/heap.ts";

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
    if (place.kind === "element" && place.table instanceof Column && !this.#has(place.table.variables[0]!))
      return this.#absent;
    if (place.kind === "element") return element(this.#tableOf(place.table), place.index);
    if (!this.#operands.has(place)) {
      this.#operands.set(place, this.#has(place) ? new Variable("float", place.invariant) : this.#absent);
    }
    return this.#operands.get(place)!;
  }

  #tableOf(table: Table): Table {
    if (!this.#tables.has(table)) {
      const members = Array.from(table.members, (member) => this.of(member));
      // Only adjoints are written where there is no shadow, and so only they have a variable for that.
      const isAdjoint = this.#absent instanceof Variable;
      const shadow =
        table instanceof Column ? new Column(table.struct, members[0] as Variable, isAdjoint) : new Table(members);
      this.#tables.set(table, shadow);
    }
    return this.#tables.get(table)!;
  }
}

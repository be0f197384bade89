import {
  type Element,
  type Expression,
  type Operand,
  operation,
  type Place,
  type Slot,
  slot,
  type Table,
  Variable,
} from "../ir/expression.ts";
import { Column, Struct } from "../ir/heap.ts";
import {
  assign,
  type BasicStatement,
  bodiesOf,
  forEachInput,
  outputOf,
  rewrite,
  type Statement,
} from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";
import type { Structs } from "./structs.ts";

/** A routine keeps this many of its lasting floats in locals while it runs: about as many as there are registers. */
const MOST_CACHED = 12;

/** Gives an address in the heap to each variable that is in a table or lasts from one routine's run to the next. */
export class Layout {
  /** The variables lie from `start` to `variablesEnd`, among them constants that share a table with one. */
  readonly start: number;
  readonly variablesEnd: number;
  end: number;
  readonly #contents: { readonly address: number; readonly values: ArrayLike<number> }[] = [];
  readonly #addresses = new Map<Variable, number>();
  readonly #elements = new Map<Table, (index: Expression) => Slot>();
  readonly #inTables: Usage;
  readonly #structs: Structs;

  /** `shared` are those that the host reads or writes. */
  constructor(routines: readonly Statement[][], shared: Iterable<Variable>, start: number, structs: Structs) {
    this.#structs = structs;
    this.start = this.end = start;
    this.#inTables = new Usage(routines.flat());
    const tables = [...this.#inTables.tables]
      .filter((table) => !(table instanceof Column))
      .sort((a, b) => b.members.length - a.members.length);
    for (const table of tables) if (table.variables.length > 0) this.#placeTable(table);
    const seen = new Set<Variable>();
    for (const variable of routines.flatMap((routine) => [...new Usage(routine).variables()])) {
      if (seen.has(variable)) this.#place(variable);
      seen.add(variable);
    }
    for (const variable of shared) this.#place(variable);
    this.variablesEnd = this.end;
    for (const table of tables) if (table.variables.length === 0) this.#placeTable(table);
  }

  addressOf(variable: Variable): number {
    return this.#addresses.get(variable)!;
  }

  writeConstants(heap: Float64Array): void {
    for (const { address, values } of this.#contents) heap.set(values, address);
  }

  /** The routine in terms of locals and slots alone. */
  resolve(routine: Statement[]): BasicStatement[] {
    const cached = this.#worthCaching(routine);
    const resolved = (expression: Expression): Expression => {
      if (typeof expression === "number") return expression;
      if (expression instanceof Struct) return this.#structs.of(expression).size;
      if (expression.kind === "element") return this.#elementAt(expression, resolved(expression.index));
      if (expression.kind === "slot") return slot(resolved(expression.pointer), expression.offset);
      if (expression.kind !== "variable") return { ...expression, args: expression.args.map(resolved) };
      return this.#addresses.has(expression) && !cached.has(expression) ? this.#home(expression) : expression;
    };
    const body = rewrite(routine, (statement): Statement[] => {
      if (statement.kind === "assign") return [assign(resolved(statement.target) as Place, resolved(statement.value))];
      if (statement.kind === "switch") return [{ ...statement, index: resolved(statement.index) }];
      return [
        statement.kind === "if" || statement.kind === "require"
          ? { ...statement, test: resolved(statement.test) }
          : statement,
      ];
    });
    const usage = new Usage(routine);
    const loads = [...cached].map((x) =>
      assign(x, x.type === "int" ? operation("toInt", this.#home(x)) : this.#home(x)),
    );
    const stores = [...cached]
      .filter((x) => usage.writes(x) > 0)
      .map((x) => assign(this.#home(x), x.type === "int" ? operation("toFloat", x) : x));
    return [...loads, ...body, ...stores] as BasicStatement[];
  }

  /** All the ints, since the heap holds only floats, and the floats that are used most. */
  #worthCaching(routine: readonly Statement[]): Set<Variable> {
    const uses = new Map<Variable, number>();
    const count = (body: readonly Statement[], weight: number) => {
      const note = (used: unknown, share = 1) => {
        if (!(used instanceof Variable) || !this.#addresses.has(used) || this.#inTables.isInTable(used)) return;
        uses.set(used, (uses.get(used) ?? 0) + share * weight);
      };
      for (const statement of body) {
        forEachInput(statement, note);
        note(outputOf(statement), 3);
        const share = statement.kind === "loop" ? 8 : statement.kind === "if" ? 0.5 : 1;
        for (const inner of bodiesOf(statement)) count(inner, share * weight);
      }
    };
    count(routine, 1);
    const ranked = [...uses].sort((a, b) => b[1] - a[1]).map(([variable]) => variable);
    return new Set([
      ...ranked.filter(({ type }) => type === "int"),
      ...ranked.filter(({ type }) => type === "float").slice(0, MOST_CACHED),
    ]);
  }

  #home(variable: Variable): Slot {
    return slot(0, this.addressOf(variable));
  }

  #elementAt({ table }: Element, index: Expression): Slot {
    return table instanceof Column ? this.#structs.slotOf(table, index) : this.#elements.get(table)!(index);
  }

  #place(operand: Operand): number {
    if (typeof operand === "number") return this.#store([operand]);
    if (!this.#addresses.has(operand)) this.#addresses.set(operand, this.end++);
    return this.addressOf(operand);
  }

  #store(values: ArrayLike<number>): number {
    this.#contents.push({ address: this.end, values });
    this.end += values.length;
    return this.end - values.length;
  }

  /** Members that lie evenly spaced are found by arithmetic; any others by a table of their addresses. */
  #placeTable(table: Table): void {
    if (table.variables.length === 0) {
      const first = this.#store(table.members as ArrayLike<number>);
      this.#elements.set(table, (index) => slot(index, first));
      return;
    }
    const addresses = Array.from(table.members, (member) => this.#place(member));
    const first = addresses[0]!;
    const stride = (addresses[1] ?? first) - first;
    if (stride > 0 && addresses.every((address, i) => address === first + i * stride)) {
      this.#elements.set(table, (index) =>
        slot(stride === 1 ? index : operation("multiplyInts", index, stride), first),
      );
    } else {
      const directory = this.#store(addresses);
      this.#elements.set(table, (index) => slot(operation("toInt", slot(index, directory))));
    }
  }
}

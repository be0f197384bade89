import { Table, type Variable } from "./expression.ts";
import { forEachInput, forEachStatement, outputOf, type Statement } from "./statement.ts";

/** How often some code names each variable, and which variables it reaches through tables. */
export class Usage {
  readonly tables = new Set<Table>();
  readonly #reads = new Map<Variable, number>();
  readonly #writes = new Map<Variable, number>();
  readonly #inWrittenTables = new Set<Variable>();
  readonly #inTables = new Set<Variable>();

  constructor(code: readonly Statement[]) {
    const writtenTables = new Set<Table>();
    const count = (counts: Map<Variable, number>, used: Variable | Table | undefined) => {
      if (used instanceof Table) this.tables.add(used);
      else if (used !== undefined) counts.set(used, (counts.get(used) ?? 0) + 1);
    };
    forEachStatement(code, (statement) => {
      forEachInput(statement, (read) => count(this.#reads, read));
      const output = outputOf(statement);
      count(this.#writes, output);
      if (output instanceof Table) writtenTables.add(output);
    });
    for (const table of this.tables) for (const variable of table.variables) this.#inTables.add(variable);
    for (const table of writtenTables) for (const variable of table.variables) this.#inWrittenTables.add(variable);
  }

  reads(variable: Variable): number {
    return this.#reads.get(variable) ?? 0;
  }

  writes(variable: Variable): number {
    return this.#writes.get(variable) ?? 0;
  }

  /** Whether the code assigns it, by name or through a table. */
  mayWrite(variable: Variable): boolean {
    return this.writes(variable) > 0 || this.#inWrittenTables.has(variable);
  }

  isInTable(variable: Variable): boolean {
    return this.#inTables.has(variable);
  }

  /** Whether one statement alone gives it its value. */
  isTemporary(variable: Variable): boolean {
    return this.writes(variable) === 1 && !this.isInTable(variable);
  }

  variables(): Set<Variable> {
    return new Set([...this.#writes.keys(), ...this.#reads.keys(), ...this.#inTables]);
  }
}

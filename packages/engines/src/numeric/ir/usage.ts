import { Table, type Variable } from "./expression.ts";
import { forEachInput, forEachStatement, outputOf, type Statement } from "./statement.ts";

/** Variables that are made together have near ids, so their counts share a page. */
const PAGE = 256;
const [READS, WRITES] = [0, PAGE];

/** How often some code names each variable, and which variables it reaches through tables. */
export class Usage {
  readonly tables = new Set<Table>();
  readonly #pages = new Map<number, number[]>();
  readonly #named: Variable[] = [];
  readonly #inWrittenTables = new Set<Variable>();
  readonly #inTables = new Set<Variable>();

  constructor(code: readonly Statement[]) {
    const writtenTables = new Set<Table>();
    const count = (used: Variable | Table, use = READS) => {
      if (used instanceof Table) {
        this.tables.add(used);
        return;
      }
      const number = Math.floor(used.id / PAGE);
      const at = used.id % PAGE;
      const page = this.#pages.get(number) ?? this.#pages.set(number, new Array(2 * PAGE).fill(0)).get(number)!;
      if (page[READS + at]! + page[WRITES + at]! === 0) this.#named.push(used);
      page[use + at]!++;
    };
    forEachStatement(code, (statement) => {
      forEachInput(statement, count);
      const output = outputOf(statement);
      if (output !== undefined) count(output, WRITES);
      if (output instanceof Table) writtenTables.add(output);
    });
    for (const table of this.tables) for (const variable of table.variables) this.#inTables.add(variable);
    for (const table of writtenTables) for (const variable of table.variables) this.#inWrittenTables.add(variable);
  }

  reads({ id }: Variable): number {
    return this.#pages.get(Math.floor(id / PAGE))?.[READS + (id % PAGE)] ?? 0;
  }

  writes({ id }: Variable): number {
    return this.#pages.get(Math.floor(id / PAGE))?.[WRITES + (id % PAGE)] ?? 0;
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
    return new Set([...this.#named, ...this.#inTables]);
  }
}

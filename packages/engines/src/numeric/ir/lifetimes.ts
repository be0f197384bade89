import { Table, type Variable } from "./expression.ts";
import { Column } from "./heap.ts";
import { bodiesOf, forEachInput, outputOf, type Statement } from "./statement.ts";

interface Loop {
  readonly start: number;
  end: number;
  readonly outer: Loop | undefined;
}

/** The positions of the first and the last mention, and the innermost loop around the last. */
interface Span {
  first: number;
  last: number;
  loop: Loop | undefined;
  /** Where the body ends that has the first mention, if that sets the variable. */
  readonly scope: { end: number } | undefined;
}

export interface Interval {
  readonly variable: Variable;
  readonly from: number;
  readonly to: number;
  /** Whether every path to a use of it sets it first. */
  readonly isScoped: boolean;
}

/**
 * The live intervals of a linear scan. A variable lives from its first mention to its last, and on to the end of any
 * loop that it enters. That is enough here, since a variable first set in a loop is set anew in every round.
 */
export class Lifetimes {
  #count = 0;
  readonly #positions = new Map<Statement, number>();
  /** Those of variables outside tables are in the order of their starts. */
  readonly intervals: Interval[] = [];

  constructor(code: readonly Statement[], matters: (variable: Variable) => boolean) {
    const spans = new Map<Variable | Table, Span>();
    const widen = (used: Variable | Table, first: number, last: number, loop: Span["loop"], scope?: Span["scope"]) => {
      const span = spans.get(used);
      if (span === undefined) spans.set(used, { first, last, loop, scope });
      else if (last > span.last) {
        span.last = last;
        span.loop = loop;
      }
      if (span !== undefined) span.first = Math.min(span.first, first);
    };
    const visit = (body: readonly Statement[], loop: Loop | undefined) => {
      const scope = { end: 0 };
      let position = 0;
      const mention = (used: Variable | Table | undefined, setIn?: Span["scope"]) => {
        if (used instanceof Table ? !(used instanceof Column) : used && matters(used))
          widen(used!, position, position, loop, setIn);
      };
      for (const statement of body) {
        position = this.#count++;
        if (bodiesOf(statement).length > 0) this.#positions.set(statement, position);
        forEachInput(statement, mention);
        mention(outputOf(statement), scope);
        const own = statement.kind === "loop" ? { start: position, end: position, outer: loop } : undefined;
        for (const inner of bodiesOf(statement)) visit(inner, own ?? loop);
        if (own) own.end = this.#count;
      }
      scope.end = this.#count;
    };
    visit(code, undefined);

    for (const [used, { first, last, loop }] of [...spans])
      if (used instanceof Table) for (const member of used.variables.filter(matters)) widen(member, first, last, loop);
    for (const [variable, { first, last, loop, scope }] of spans) {
      let to = last;
      for (let entered = loop; entered && entered.start > first; entered = entered.outer) to = entered.end;
      const isScoped = scope !== undefined && last < scope.end;
      if (!(variable instanceof Table)) this.intervals.push({ variable, from: first, to, isScoped });
    }
  }

  /** The variables that are set before a block or a loop, and may be read within it or after it. */
  across(statement: Statement): Variable[] {
    const position = this.#positions.get(statement)!;
    return this.intervals.filter(({ from, to }) => from < position && position < to).map(({ variable }) => variable);
  }
}

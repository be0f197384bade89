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
  readonly first: number;
  readonly last: number;
  readonly loop: Loop | undefined;
}

/**
 * The live intervals of a linear scan. A variable lives from its first mention to its last, and on to the end of any
 * loop that it enters. That is enough here, since a variable first set in a loop is set anew in every round.
 */
export class Lifetimes {
  readonly #positions = new Map<Statement, number>();
  readonly #intervals: { readonly variable: Variable; readonly from: number; readonly to: number }[] = [];

  constructor(code: readonly Statement[], matters: (variable: Variable) => boolean) {
    const spans = new Map<Variable | Table, Span>();
    const widen = (used: Variable | Table, span: Span) => {
      const known = spans.get(used) ?? span;
      spans.set(used, { ...(span.last > known.last ? span : known), first: Math.min(known.first, span.first) });
    };
    const visit = (body: readonly Statement[], loop: Loop | undefined) => {
      for (const statement of body) {
        const position = this.#positions.size;
        this.#positions.set(statement, position);
        const mention = (used: Variable | Table | undefined) => {
          if (used instanceof Table ? !(used instanceof Column) : used && matters(used))
            widen(used!, { first: position, last: position, loop });
        };
        forEachInput(statement, mention);
        mention(outputOf(statement));
        const own = statement.kind === "loop" ? { start: position, end: position, outer: loop } : undefined;
        for (const inner of bodiesOf(statement)) visit(inner, own ?? loop);
        if (own) own.end = this.#positions.size;
      }
    };
    visit(code, undefined);

    for (const [used, span] of [...spans])
      if (used instanceof Table) for (const member of used.variables.filter(matters)) widen(member, span);
    for (const [variable, { first, last, loop }] of spans) {
      let to = last;
      for (let entered = loop; entered && entered.start > first; entered = entered.outer) to = entered.end;
      if (!(variable instanceof Table)) this.#intervals.push({ variable, from: first, to });
    }
  }

  /** The variables that are set before a statement, and may be read within it or after it. */
  across(statement: Statement): Variable[] {
    const position = this.#positions.get(statement)!;
    return this.#intervals.filter(({ from, to }) => from < position && position < to).map(({ variable }) => variable);
  }
}

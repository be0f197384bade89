import { Table, type Variable } from "../ir/expression.ts";
import { bodiesOf, forEachInput, outputOf, rewrite, type Statement } from "../ir/statement.ts";

/** Gives a function that removes from any part of `code` what can affect neither a result nor the course of a run. */
export function deadCodeRemover(
  code: readonly Statement[],
  results: Iterable<Variable>,
): (part: Statement[]) => Statement[] {
  const enclosing = new Map<Statement, Statement | undefined>();
  const writers = new Map<Variable | Table, Statement[]>();
  const writtenTables = new Map<Variable, Table[]>();
  const pending: (Statement | Variable | Table)[] = [...results];

  const survey = (body: readonly Statement[], parent: Statement | undefined) => {
    for (const statement of body) {
      enclosing.set(statement, parent);
      const output = statement.kind === "assign" ? outputOf(statement) : undefined;
      if (output instanceof Table && !writers.has(output)) {
        for (const member of output.variables) addTo(writtenTables, member, output);
      }
      if (output !== undefined) addTo(writers, output, statement);
      else if (statement.kind !== "if" && statement.kind !== "block") pending.push(statement);
      for (const inner of bodiesOf(statement)) survey(inner, statement);
    }
  };
  survey(code, undefined);

  const live = new Set<Statement | Variable | Table>();
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (live.has(next)) continue;
    live.add(next);
    if (next instanceof Table) for (const member of next.variables) pending.push(member);
    else if (next.kind === "variable") {
      for (const written of [next, ...(writtenTables.get(next) ?? [])]) {
        for (const writer of writers.get(written) ?? []) pending.push(writer);
      }
    } else {
      forEachInput(next, (read) => pending.push(read));
      const parent = enclosing.get(next);
      if (parent !== undefined) pending.push(parent);
    }
  }

  return (part) =>
    rewrite(part, (statement) => {
      if (statement.kind === "assign") return live.has(statement) ? [statement] : [];
      const isEmpty =
        (statement.kind === "if" || statement.kind === "block") &&
        bodiesOf(statement).every((body) => body.length === 0);
      return isEmpty ? [] : [statement];
    });
}

function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list === undefined) lists.set(key, [item]);
  else list.push(item);
}

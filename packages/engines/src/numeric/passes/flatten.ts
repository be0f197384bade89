import { type Label, rewrite, type Statement } from "../ir/statement.ts";

/** Each early return nests the code after it one level deeper, and the passes recurse over those levels. */
const DEEPEST_NESTING = 32;

/** Removes the blocks left by inlining, and turns `if (a) return x; return y` into `if` and `else`. */
export function flatten(code: Statement[]): Statement[] {
  const exits = new Map<Label, number>();
  const count = (label: Label, by: number) => exits.set(label, (exits.get(label) ?? 0) + by);

  /** `body` is the last thing in the block of this label, so reaching its end is as good as an exit. */
  const withoutFinalExits = (body: Statement[], label: Label, depth: number): Statement[] => {
    if (exits.get(label) === 0 || depth === DEEPEST_NESTING) return body;
    if (endsWithExit(body, label)) {
      count(label, -1);
      return withoutFinalExits(body.slice(0, -1), label, depth);
    }
    for (const [position, statement] of body.entries()) {
      if (statement.kind !== "if") continue;
      const [yesExits, noExits] = [endsWithExit(statement.yes, label), endsWithExit(statement.no, label)];
      if (!yesExits && !noExits && position < body.length - 1) continue;
      const rest = body.slice(position + 1);
      const yes = withoutFinalExits(yesExits ? statement.yes : [...statement.yes, ...rest], label, depth + 1);
      const no = withoutFinalExits(noExits ? statement.no : [...statement.no, ...rest], label, depth + 1);
      return [...body.slice(0, position), { ...statement, yes, no }];
    }
    return body;
  };

  // The exits of a block are met before it is, and copies of one block share its label.
  return rewrite(code, (statement) => {
    if (statement.kind === "exit") count(statement.label, 1);
    if (statement.kind === "loop") exits.delete(statement.label);
    if (statement.kind !== "block") return [statement];
    count(statement.label, 0);
    const body = withoutFinalExits(statement.body, statement.label, 0);
    const isLeft = exits.get(statement.label)! > 0;
    exits.delete(statement.label);
    return isLeft ? [{ ...statement, body }] : body;
  });
}

function endsWithExit(body: readonly Statement[], label: Label): boolean {
  const last = body.at(-1);
  return last?.kind === "exit" && last.label === label;
}

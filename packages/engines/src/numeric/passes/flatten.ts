import { forEachStatement, type Label, rewrite, type Statement } from "../ir/statement.ts";

/** Removes the blocks left by inlining, and turns `if (a) return x; return y` into `if` and `else`. */
export function flatten(code: Statement[]): Statement[] {
  return rewrite(code, (statement) => {
    if (statement.kind !== "block") return [statement];
    const body = withoutFinalExits(statement.body, statement.label);
    return exitsTo(body, statement.label) ? [{ ...statement, body }] : body;
  });
}

function exitsTo(body: readonly Statement[], label: Label): boolean {
  let found = false;
  forEachStatement(body, (statement) => {
    found ||= statement.kind === "exit" && statement.label === label;
  });
  return found;
}

function endsWithExit(body: readonly Statement[], label: Label): boolean {
  const last = body.at(-1);
  return last?.kind === "exit" && last.label === label;
}

/** `body` is the last thing in the block of this label, so reaching its end is as good as an exit. */
function withoutFinalExits(body: Statement[], label: Label): Statement[] {
  if (endsWithExit(body, label)) return withoutFinalExits(body.slice(0, -1), label);
  for (const [position, statement] of body.entries()) {
    if (statement.kind !== "if") continue;
    const [yesExits, noExits] = [endsWithExit(statement.yes, label), endsWithExit(statement.no, label)];
    if (!yesExits && !noExits && position < body.length - 1) continue;
    const rest = body.slice(position + 1);
    const yes = withoutFinalExits(yesExits ? statement.yes : [...statement.yes, ...rest], label);
    const no = withoutFinalExits(noExits ? statement.no : [...statement.no, ...rest], label);
    return [...body.slice(0, position), { ...statement, yes, no }];
  }
  return body;
}

import { copyOf } from "../ir/copy.ts";
import { type Element, element, operation, Variable } from "../ir/expression.ts";
import { addressVariable, Column, type Struct } from "../ir/heap.ts";
import { Lifetimes } from "../ir/lifetimes.ts";
import { assign, bodiesOf, forEachStatement, type Label, mapBodies, type Statement, when } from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";

// A generator starts in state 0. Each `yield` has one of the states that follow these.
const FINISHED = 1;
/** A loop over it is under way, or was left early. */
export const LENT = 2;

/** The body of a generator as straight code, and the object in the heap that it pauses into. */
export interface Coroutine {
  readonly body: readonly Statement[];
  /** The labels of the empty blocks that stand for its `yield`s. */
  readonly pauses: ReadonlySet<Label>;
  readonly struct: Struct;
  readonly frame: Variable;
  readonly state: Element;
  readonly lentError: () => Error;
  /** Whether a variable belongs to one run of the generator. */
  readonly isOwn: (variable: Variable) => boolean;
}

const exit = (label: Label): Statement => ({ kind: "exit", label });

/**
 * The code that runs a generator up to its next `yield`. A pause saves the live variables in the frame, and one jump
 * on the state leads to where they are loaded again. Structured code cannot jump into a loop, so the rest of the
 * interrupted round is written out before the loop.
 */
export function stateMachine(coroutine: Coroutine): Statement[] {
  const { state, isOwn } = coroutine;
  const [start, end] = [Symbol(), Symbol()];
  const body = [...withFrames(coroutine, end), assign(state, FINISHED)];
  const usage = new Usage(body);
  const landings = [...coroutine.pauses];
  const holdsLanding = (statement: Statement): boolean =>
    isPause(statement, coroutine) || bodiesOf(statement).some((inner) => inner.some(holdsLanding));
  const withoutLandings = (code: readonly Statement[]): Statement[] => {
    const landing = code.findIndex((statement) => isPause(statement, coroutine));
    return code.slice(0, landing < 0 ? undefined : landing).map((statement) => mapBodies(statement, withoutLandings));
  };

  /** Code whose only jumps to a label go forward. */
  const inLine = (code: readonly Statement[]): (Statement | Label)[] =>
    code.flatMap((statement): (Statement | Label)[] => {
      if (!holdsLanding(statement)) return [statement];
      const [other, after] = [Symbol(), Symbol()];
      if (statement.kind === "block") return [...inLine(statement.body), statement.label];
      if (statement.kind === "if") {
        const { test, yes, no } = statement;
        return [when(test, [], [exit(other)]), ...inLine(yes), exit(after), other, ...inLine(no), after];
      }
      if (statement.kind !== "loop") throw new TypeError("A generator pauses within a switch.");
      const within = new Usage(statement.body);
      const isConfined = (x: Variable) =>
        isOwn(x) && usage.isTemporary(x) && within.writes(x) === 1 && within.reads(x) === usage.reads(x);
      const loop: Statement = { kind: "loop", label: after, body: withoutLandings(statement.body) };
      return [exit(other), ...inLine(copyOf(statement.body, isConfined)), other, loop, statement.label];
    });

  const items = [start, ...inLine(body), end];
  const present = new Set(items);
  const cases = [start, end, end, ...landings].map((label) => [exit(present.has(label) ? label : end)]);
  cases[LENT]!.unshift({ kind: "require", test: 0, error: coroutine.lentError });
  const index = new Variable("int");
  const stored = new Variable();
  const jump: Statement = { kind: "switch", index, cases };
  return [assign(stored, state), assign(index, operation("toInt", stored)), ...nested([jump, ...items])];
}

function isPause(statement: Statement, { pauses }: Coroutine): statement is Statement & { label: Label } {
  return statement.kind === "block" && pauses.has(statement.label);
}

/** Writes before each pause the code that leaves, and after it the code that comes back. */
function withFrames(coroutine: Coroutine, end: Label): Statement[] {
  const { body, pauses, struct, frame, state, isOwn } = coroutine;
  const lifetimes = new Lifetimes(body, isOwn);
  const states = new Map([...pauses].map((label, position) => [label, LENT + 1 + position]));
  const columns = new Map<Variable, Column>();
  const homeOf = (variable: Variable) => {
    if (!columns.has(variable))
      columns.set(variable, new Column(struct, variable.isAddress ? addressVariable("float") : new Variable()));
    return element(columns.get(variable)!, frame);
  };
  const through = (write: (copy: Variable) => Statement[]) => write(new Variable());
  const save = (x: Variable) =>
    x.type === "float"
      ? [assign(homeOf(x), x)]
      : through((copy) => [assign(copy, operation("toFloat", x)), assign(homeOf(x), copy)]);
  const restore = (x: Variable) =>
    x.type === "float"
      ? [assign(x, homeOf(x))]
      : through((copy) => [assign(copy, homeOf(x)), assign(x, operation("toInt", copy))]);

  const visit = (code: readonly Statement[]): Statement[] =>
    code.flatMap((statement) => {
      if (!isPause(statement, coroutine)) return [mapBodies(statement, visit)];
      const live = lifetimes.across(statement);
      const leave = [...live.flatMap(save), assign(state, states.get(statement.label)!), exit(end)];
      return [...leave, statement, ...live.flatMap(restore)];
    });
  return visit(body);
}

/** Makes each label the end of a block around all that comes before it. What no jump reaches is left out. */
function nested(items: readonly (Statement | Label)[]): Statement[] {
  const targets = new Set<Label>();
  let code: Statement[] = [];
  let isReached = true;
  for (const item of items) {
    if (typeof item === "symbol") {
      if (!targets.delete(item)) continue;
      code = [{ kind: "block", label: item, body: code }];
      isReached = true;
    } else if (isReached) {
      forEachStatement([item], (inner) => inner.kind === "exit" && targets.add(inner.label));
      code.push(item);
      isReached = item.kind !== "exit" && item.kind !== "switch";
    }
  }
  return code;
}

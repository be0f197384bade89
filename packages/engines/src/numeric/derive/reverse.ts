import { operation, slot, Variable } from "../ir/expression.ts";
import { codeOf, type Program } from "../ir/program.ts";
import { assign, forEachStatement, mapBodies, repeatWhile, type Statement } from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";
import type { Activity } from "./activity.ts";
import { Shadows } from "./shadows.ts";
import { mapOperands, type Stretch, transpose } from "./transpose.ts";

/** Thrown by a run whose single call needs more tape than there is. */
export class TapeFull extends Error {}

/** A program that records a tape, and the code that reads one backwards. */
export interface Taped {
  readonly program: Program;
  /** The first free position of the tape, and the position that it must stay below. */
  readonly top: Variable;
  readonly ceiling: Variable;
  /** The most that is written beyond `top` before that is checked. */
  readonly longestEntry: number;
  /** Takes the adjoints back from `top` to `floor`. */
  readonly sweep: Statement[];
  readonly floor: Variable;
  /** Takes the adjoints of the invariants back to theta. */
  readonly finish: Statement[];
  readonly adjoints: Shadows;
}

/**
 * Reverse mode. Each stretch of straight code records its coefficients and then its own number, so the sweep is a loop
 * that reads a number and runs that stretch transposed, whatever loops and exits the model has.
 */
export function expandReverse(program: Program, activity: Activity): Taped {
  const [top, ceiling, floor] = [new Variable("int"), new Variable("int"), new Variable("int")];
  const stretches: Stretch[] = [];

  const record = (body: Statement[]): Statement[] => {
    const result: Statement[] = [];
    let open: Stretch = { statements: [], recorded: [] };
    let copies = new Set<Variable>();
    const close = () => {
      if (open.statements.length === 0) return;
      const { length } = open.recorded;
      result.push(
        assign(slot(top, length), stretches.push(open) - 1),
        assign(top, operation("addInts", top, length + 1)),
      );
      result.push({ kind: "require", test: operation("lessInts", top, ceiling), error: () => new TapeFull() });
      [open, copies] = [{ statements: [], recorded: [] }, new Set()];
    };
    // The variables in a coefficient or an index are assigned only once in a stretch, so one copy serves all of it.
    const keep = (variable: Variable) => {
      if (variable.invariant || copies.has(variable)) return variable;
      copies.add(variable);
      const value = variable.type === "int" ? operation("toFloat", variable) : variable;
      result.push(assign(slot(top, open.recorded.push(variable) - 1), value));
      return variable;
    };
    for (const statement of body) {
      if (statement.kind === "linear") open.statements.push(mapOperands(statement, keep));
      else if (interrupts(statement)) {
        close();
        result.push(mapBodies(statement, record));
      } else result.push(statement);
    }
    close();
    return result;
  };

  const prepare = program.prepare.filter(({ kind }) => kind !== "linear");
  const recording = { ...program, prepare, initial: record(program.initial), call: record(program.call) };

  const adjoints = new Shadows((variable) => activity.moves(variable), new Variable());
  const invariants: Stretch = { statements: program.prepare.filter((x) => x.kind === "linear"), recorded: [] };
  const isShared = sharedBetween([invariants, ...stretches], program);
  const cases = stretches.map((stretch) => [
    assign(top, operation("addInts", top, -stretch.recorded.length - 1)),
    ...transpose(stretch, top, adjoints, isShared),
  ]);
  const step: Statement = { kind: "switch", index: operation("toInt", slot(top, -1)), cases };
  return {
    program: recording,
    top,
    ceiling,
    floor,
    longestEntry: Math.max(0, ...stretches.map(({ recorded }) => recorded.length)) + 1,
    sweep: cases.length > 0 ? [repeatWhile(operation("lessInts", floor, top), [step])] : [],
    finish: transpose(invariants, top, adjoints, isShared),
    adjoints,
  };
}

function interrupts(statement: Statement): boolean {
  let found = false;
  forEachStatement([statement], ({ kind }) => {
    found ||= kind === "linear" || kind === "exit";
  });
  return found;
}

/** Tells the variables whose adjoints outlast a stretch. That of any other is 0 at its start and at its end. */
function sharedBetween(stretches: readonly Stretch[], program: Program): (variable: Variable) => boolean {
  const usage = new Usage(codeOf(program));
  const shared = new Set<Variable>();
  for (const { statements } of stretches) {
    const assigned = new Set<Variable>();
    for (const { target, terms } of statements) {
      for (const { source } of terms) if (source.kind === "variable" && !assigned.has(source)) shared.add(source);
      if (target.kind === "variable") assigned.add(target);
    }
  }
  return (variable) => shared.has(variable) || usage.isInTable(variable);
}

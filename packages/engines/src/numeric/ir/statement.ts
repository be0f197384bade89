import type { Law } from "@monro/simulation";
import type { Discontinuity } from "../../engine.ts";
import {
  type Element,
  type Expression,
  forEachRead,
  type HostFunction,
  type Operand,
  type Place,
  type Table,
  type Variable,
} from "./expression.ts";

/** A place in the user's code where the result may jump, should an operand turn out to move with theta. */
export interface JumpSite {
  readonly kind: Discontinuity["kind"];
  /** The same for all the copies of one place. */
  readonly node: object;
  /** It is known to be continuous. Only a traced program has such sites. */
  readonly isKink: boolean;
  describe(): Discontinuity;
}

export interface Assign {
  readonly kind: "assign";
  readonly target: Place;
  readonly value: Expression;
  /** Set where the value is a step function of its arguments. */
  readonly site?: JumpSite | undefined;
  /** For a site that was taken out of branches: whether the user's code would have come to it. */
  readonly reached?: Expression | undefined;
}

export interface If {
  readonly kind: "if";
  readonly test: Expression;
  readonly yes: Statement[];
  readonly no: Statement[];
}

export type Label = symbol;

/** An `exit` leaves a block or a loop. A loop repeats until then. */
export interface Block {
  readonly kind: "block" | "loop";
  readonly label: Label;
  readonly body: Statement[];
}

export interface Exit {
  readonly kind: "exit";
  readonly label: Label;
}

/** Runs the case whose position is `index`. */
export interface Switch {
  readonly kind: "switch";
  readonly index: Expression;
  readonly cases: readonly Statement[][];
}

/** Ends the run with an error unless the test holds. */
export interface Require {
  readonly kind: "require";
  readonly test: Expression;
  readonly error: () => Error;
}

/** A call of a JavaScript function on ints, for the sake of what it does to the heap. */
export interface Effect {
  readonly kind: "effect";
  readonly target: Variable;
  readonly callee: HostFunction;
  readonly args: readonly Expression[];
}

/** A uniform, the unit exponential that it stands for, or the root of that of some degree: a unit Weibull. */
export type VariateForm = "uniform" | "exponential" | number;

/** The next variate of a stream. */
export interface Variate {
  readonly kind: "variate";
  readonly target: Variable;
  readonly stream: string;
  readonly form: VariateForm;
  /** It is the one that the statement before has drawn, in another form. */
  readonly repeats: boolean;
  /** In a traced program it is a whole draw, which the host makes. */
  readonly draw?: { readonly site: JumpSite; readonly law: Law; readonly args: readonly Operand[] };
}

/** Reports a site if one of the operands moves with theta and `when` holds. */
export interface Watch {
  readonly kind: "watch";
  readonly site: JumpSite;
  readonly operands: readonly Operand[];
  readonly when: Expression;
}

export interface Term {
  readonly coefficient: Expression;
  readonly source: Variable | Element;
  /** The coefficient is 1 where the target is the source, and 0 where it has nothing to do with it. */
  readonly chooses?: boolean;
}

/** d target = Σ coefficient × d source. Forward mode runs these as they stand; the tape runs their transposes. */
export interface Linear {
  readonly kind: "linear";
  readonly target: Variable | Element;
  readonly terms: readonly Term[];
}

/** What a backend can translate. The passes before it replace the other statements. */
export type BasicStatement = Assign | If | Block | Exit | Switch | Require | Effect;
export type Statement = BasicStatement | Variate | Watch | Linear;

export function assign(target: Place, value: Expression): Assign {
  return { kind: "assign", target, value };
}

export function when(test: Expression, yes: Statement[], no: Statement[] = []): If {
  return { kind: "if", test, yes, no };
}

/** Repeats `body` for as long as `test` holds at its start. */
export function repeatWhile(test: Expression, body: readonly Statement[]): Block {
  const label = Symbol();
  return { kind: "loop", label, body: [when(test, [], [{ kind: "exit", label }]), ...body] };
}

const NO_BODIES: readonly Statement[][] = [];

export function bodiesOf(statement: Statement): readonly Statement[][] {
  if (statement.kind === "if") return [statement.yes, statement.no];
  if (statement.kind === "switch") return statement.cases;
  return statement.kind === "block" || statement.kind === "loop" ? [statement.body] : NO_BODIES;
}

/** The same statement around other bodies. */
export function mapBodies(statement: Statement, map: (body: Statement[]) => Statement[]): Statement {
  if (statement.kind === "if") return { ...statement, yes: map(statement.yes), no: map(statement.no) };
  if (statement.kind === "switch") return { ...statement, cases: statement.cases.map((body) => map(body)) };
  if (statement.kind === "block" || statement.kind === "loop") return { ...statement, body: map(statement.body) };
  return statement;
}

/** Visits every statement at any depth, outer before inner. */
export function forEachStatement(body: readonly Statement[], visit: (statement: Statement) => void): void {
  for (const statement of body) {
    visit(statement);
    for (const inner of bodiesOf(statement)) forEachStatement(inner, visit);
  }
}

/** Replaces every statement at any depth, inner before outer. */
export function rewrite(body: readonly Statement[], replace: (statement: Statement) => Statement[]): Statement[] {
  const within = (inner: Statement[]) => rewrite(inner, replace);
  const result: Statement[] = [];
  for (const statement of body) for (const replaced of replace(mapBodies(statement, within))) result.push(replaced);
  return result;
}

/** Visits what a statement itself reads, without the bodies within it. */
export function forEachInput(statement: Statement, visit: (read: Variable | Table) => void): void {
  // Nearly all are of this kind, and the passes spend much of their time here.
  if (statement.kind === "assign" && statement.target.kind === "variable" && statement.reached === undefined) {
    forEachRead(statement.value, visit);
    return;
  }
  const read = (expression: Expression) => forEachRead(expression, visit);
  if (statement.kind === "assign" || statement.kind === "linear") {
    const { target } = statement;
    if (target.kind !== "variable") read(target.kind === "element" ? target.index : target);
  }
  if (statement.kind === "assign") {
    read(statement.value);
    read(statement.reached ?? 1);
  } else if (statement.kind === "if" || statement.kind === "require") read(statement.test);
  else if (statement.kind === "switch") read(statement.index);
  else if (statement.kind === "effect") statement.args.forEach(read);
  else if (statement.kind === "variate") statement.draw?.args.forEach(read);
  else if (statement.kind === "watch") [statement.when, ...statement.operands].forEach(read);
  else if (statement.kind === "linear") {
    for (const { coefficient, source } of statement.terms) [coefficient, source].forEach(read);
  }
}

/** The variable that a statement sets, or the table in which it sets one. */
export function outputOf(statement: Statement): Variable | Table | undefined {
  if (statement.kind !== "assign" && statement.kind !== "effect" && statement.kind !== "variate") return undefined;
  const { target } = statement;
  if (target.kind === "slot") return undefined;
  return target.kind === "element" ? target.table : target;
}

import type { Law } from "@monro/simulation";
import type { Discontinuity } from "../../engine.ts";
import {
  type Element,
  type Expression,
  forEachRead,
  forEachReadInAll,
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

export function assign(target: Place, value: Expression, site?: JumpSite, reached?: Expression): Assign {
  return { kind: "assign", target, value, site, reached };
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
  switch (statement.kind) {
    case "if":
      return [statement.yes, statement.no];
    case "switch":
      return statement.cases;
    case "block":
    case "loop":
      return [statement.body];
    default:
      return NO_BODIES;
  }
}

/** The same statement around other bodies. */
export function mapBodies(statement: Statement, map: (body: Statement[]) => Statement[]): Statement {
  switch (statement.kind) {
    case "if":
      return when(statement.test, map(statement.yes), map(statement.no));
    case "switch":
      return { kind: "switch", index: statement.index, cases: statement.cases.map((body) => map(body)) };
    case "block":
    case "loop":
      return { kind: statement.kind, label: statement.label, body: map(statement.body) };
    default:
      return statement;
  }
}

// These two walk all the code dozens of times, mostly before V8 has optimised them, when an iterator is dear.

/** Visits every statement at any depth, outer before inner. */
export function forEachStatement(body: readonly Statement[], visit: (statement: Statement) => void): void {
  for (let i = 0; i < body.length; i++) {
    visit(body[i]!);
    const bodies = bodiesOf(body[i]!);
    for (let j = 0; j < bodies.length; j++) forEachStatement(bodies[j]!, visit);
  }
}

/** Replaces every statement at any depth, inner before outer. */
export function rewrite(code: readonly Statement[], replace: (statement: Statement) => Statement[]): Statement[] {
  const within = (body: readonly Statement[]): Statement[] => {
    const result: Statement[] = [];
    for (let i = 0; i < body.length; i++) {
      const replaced = replace(mapBodies(body[i]!, within));
      for (let j = 0; j < replaced.length; j++) result.push(replaced[j]!);
    }
    return result;
  };
  return within(code);
}

/** Visits what a statement itself reads, without the bodies within it. */
export function forEachInput(statement: Statement, visit: (read: Variable | Table) => void): void {
  switch (statement.kind) {
    case "assign":
      forEachReadInTarget(statement.target, visit);
      forEachRead(statement.value, visit);
      forEachRead(statement.reached ?? 1, visit);
      break;
    case "if":
    case "require":
      forEachRead(statement.test, visit);
      break;
    case "switch":
      forEachRead(statement.index, visit);
      break;
    case "effect":
      forEachReadInAll(statement.args, visit);
      break;
    case "variate":
      forEachReadInAll(statement.draw?.args ?? [], visit);
      break;
    case "watch":
      forEachReadInAll([statement.when, ...statement.operands], visit);
      break;
    case "linear":
      forEachReadInTarget(statement.target, visit);
      for (const { coefficient, source } of statement.terms) forEachReadInAll([coefficient, source], visit);
  }
}

function forEachReadInTarget(target: Place, visit: (read: Variable | Table) => void): void {
  if (target.kind !== "variable") forEachRead(target.kind === "element" ? target.index : target, visit);
}

/** The variable that a statement sets, or the table in which it sets one. */
export function outputOf(statement: Statement): Variable | Table | undefined {
  if (statement.kind !== "assign" && statement.kind !== "effect" && statement.kind !== "variate") return undefined;
  const { target } = statement;
  if (target.kind === "slot") return undefined;
  return target.kind === "element" ? target.table : target;
}

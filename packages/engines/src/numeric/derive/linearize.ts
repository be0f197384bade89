import { mathOperations } from "../../source/math-operations.ts";
import {
  type Call,
  call,
  type Expression,
  forEachRead,
  type Operand,
  type Operation,
  operation,
  Table,
  Variable,
} from "../ir/expression.ts";
import type { Program } from "../ir/program.ts";
import { assign, rewrite, type Statement, type Term } from "../ir/statement.ts";

/** Gives a coefficient a variable, so that it is computed once for all coordinates and is all that a tape must keep. */
type Name = (value: Operation | Call) => Operand;

/** Writes after each assignment the linear statement that is its derivative. */
export function linearize(program: Program): Program {
  const hoisted: Statement[] = [];
  const linearized = (body: Statement[], mayHoist: boolean) =>
    rewrite(body, (statement) => {
      if (statement.kind !== "assign" || statement.target.kind === "slot") return [statement];
      const { target, value } = statement;
      const after: Statement[] = [];
      const name: Name = (coefficient) => {
        const variable = new Variable("float", isInvariant(coefficient));
        (variable.invariant && mayHoist ? hoisted : after).push(assign(variable, coefficient));
        return variable;
      };
      const terms = termsOf(value, target as Variable, name);
      return terms === undefined ? [statement] : [statement, ...after, { kind: "linear", target, terms }];
    });
  const [prepare, initial, call] = [
    linearized(program.prepare, false),
    linearized(program.initial, true),
    linearized(program.call, true),
  ];
  return { ...program, prepare: [...prepare, ...hoisted], initial, call };
}

function isInvariant(expression: Expression): boolean {
  let invariant = true;
  forEachRead(expression, (read) => {
    invariant &&= !(read instanceof Table) && read.invariant;
  });
  return invariant;
}

/** Nothing for a value that never has a derivative, and no terms for one that clears the derivative of its target. */
function termsOf(value: Expression, result: Variable, name: Name): Term[] | undefined {
  if (typeof value === "number") return [];
  if (value.kind === "variable" || value.kind === "element") return [{ coefficient: 1, source: value }];
  if (value.kind === "slot") return undefined;
  const [a, b, c] = value.args as [Operand, Operand, Operand];
  const term = (source: Operand, coefficient: () => Expression): Term[] =>
    typeof source === "number" ? [] : [{ source, coefficient: coefficient() }];
  const either = (test: Expression, yes: Operand, no: Operand): Term[] => {
    const isYes = name(operation("toFloat", test));
    const terms = [...term(yes, () => isYes), ...term(no, () => operation("subtract", 1, isYes))];
    return terms.map((chosen) => ({ ...chosen, chooses: true }));
  };

  if (value.kind === "call") {
    const rule = mathOperations.get(value.callee);
    const slope = (fn: "slopeInA" | "slopeInB") => () => name(call(rule![fn], a, b ?? 0, result));
    if (value.callee === Math.exp) return term(a, () => result);
    if (value.callee === Math.log) return term(a, () => name(operation("divide", 1, a)));
    return rule && [...term(a, slope("slopeInA")), ...term(b ?? 0, slope("slopeInB"))];
  }
  switch (value.operator) {
    case "add":
      return [...term(a, () => 1), ...term(b, () => 1)];
    case "subtract":
      return [...term(a, () => 1), ...term(b, () => -1)];
    case "multiply":
      return [...term(a, () => b), ...term(b, () => a)];
    case "divide": {
      const inverse = typeof b === "number" ? 1 / b : name(operation("divide", 1, b));
      return [
        ...term(a, () => inverse),
        ...term(b, () => name(operation("negate", operation("multiply", result, inverse)))),
      ];
    }
    case "negate":
      return term(a, () => -1);
    case "sqrt":
      return term(a, () => name(operation("divide", 0.5, result)));
    case "abs":
      return term(a, () => name(operation("select", operation("less", a, 0), -1, 1)));
    case "max":
    case "min": {
      // A tie goes to the one that is not a constant, which is the right side for a parameter on its bound.
      const [first, second] = typeof a === "number" ? [b, a] : [a, b];
      return either(
        value.operator === "max" ? operation("atMost", second, first) : operation("atMost", first, second),
        first,
        second,
      );
    }
    case "select":
      return either(a, b, c);
    default:
      return undefined;
  }
}

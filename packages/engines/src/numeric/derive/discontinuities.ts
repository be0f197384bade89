import { type Expression, type Operand, operation, type Place, scaled, sum, Variable } from "../ir/expression.ts";
import { codeOf, mapCode, type Program } from "../ir/program.ts";
import {
  type Assign,
  assign,
  forEachStatement,
  type JumpSite,
  type Linear,
  rewrite,
  type Statement,
} from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";
import type { Activity } from "./activity.ts";
import { Shadows } from "./shadows.ts";

/** A variable that is above 0 once a run has met the site with an operand that moves. */
export interface Alarm {
  readonly site: JumpSite;
  readonly raised: Variable;
}

/** A chance that has been rounded to 1 has a slope below this, as it is within 2^-53 of 1. */
const NO_SLOPE = 1e-14;

/**
 * Replaces sites and watches by alarms. Whether an operand really moves is followed as the program runs, by a mark of
 * 0 or 1 beside each variable that may. Marks that no alarm needs are dead code.
 *
 * A support moves only if an argument at its edge has a slope, which a weight that was multiplied by 0 has not. So such
 * a site follows a bound on the size of the slope in place of a mark, from the last call of a function such as `exp` on.
 */
export function installAlarms(program: Program, activity: Activity): { program: Program; alarms: Alarm[] } {
  const usage = new Usage(codeOf(program));
  const marks = new Shadows((variable) => activity.moves(variable));
  const sizes = new Shadows((variable) => activity.moves(variable));
  for (const variable of program.theta.filter((coordinate) => activity.moves(coordinate))) {
    marks.settle(variable, 1);
    sizes.settle(variable, 1);
  }
  const called = new Set<Place>();
  let hasSupports = false;
  forEachStatement(codeOf(program), (statement) => {
    hasSupports ||= statement.kind === "watch" && statement.site.kind === "moving-support";
    if (statement.kind === "assign" && typeof statement.value !== "number" && statement.value.kind === "call")
      called.add(statement.target);
  });
  const alarms: Alarm[] = [];

  const raise = (site: JumpSite, operands: readonly Operand[], condition: Expression): Statement[] => {
    const hasSlope = (size: Operand): Expression =>
      typeof size === "number"
        ? size
        : operation("subtract", 1, operation("toFloat", operation("atMost", size, NO_SLOPE)));
    const mark = anyOf(
      operands.map((operand) => (site.kind === "moving-support" ? hasSlope(sizes.of(operand)) : marks.of(operand))),
    );
    if (mark === 0 || condition === 0) return [];
    const raised = new Variable();
    alarms.push({ site, raised });
    const met = condition === 1 ? mark : scaled(operation("toFloat", condition), mark);
    return [assign(raised, met === 1 ? 1 : operation("add", raised, met))];
  };

  const follow = ({ target, terms }: Linear): Assign[] => {
    if (!activity.moves(target)) return [];
    const mark = anyOf(
      terms.map(({ source, coefficient, chooses }) => {
        const ofSource = marks.of(source);
        return chooses && ofSource !== 0 ? scaled(coefficient, ofSource) : ofSource;
      }),
    );
    if (mark !== 1 || target.kind !== "variable" || !usage.isTemporary(target))
      return [assign(marks.of(target) as Place, mark)];
    marks.settle(target, 1);
    return [];
  };

  const bound = ({ target, terms }: Linear): Assign[] => {
    if (!(hasSupports && activity.moves(target))) return [];
    const of = called.has(target) ? marks : sizes;
    const parts = terms
      .filter(({ source }) => activity.moves(source))
      .map(({ source, coefficient }) => scaled(operation("abs", coefficient), of.of(source)));
    return [assign(sizes.of(target) as Place, sum(parts))];
  };

  const watched = mapCode(program, (body) =>
    rewrite(body, (statement) => {
      if (statement.kind === "linear") return [statement, ...bound(statement), ...follow(statement)];
      if (statement.kind === "watch") return raise(statement.site, statement.operands, statement.when);
      if (statement.kind !== "assign" || statement.site === undefined) return [statement];
      const { args } = statement.value as { args: readonly Operand[] };
      return [statement, ...raise(statement.site, args, statement.reached ?? 1)];
    }),
  );
  return { program: watched, alarms };
}

function anyOf(marks: readonly Expression[]): Expression {
  const possible = marks.filter((mark) => mark !== 0);
  if (possible.length === 0 || possible.includes(1)) return possible.length === 0 ? 0 : 1;
  return possible.length === 1 ? possible[0]! : operation("min", sum(possible), 1);
}

import { type Place, scaled, sum } from "../ir/expression.ts";
import { codeOf, mapCode, type Program } from "../ir/program.ts";
import { assign, type Linear, rewrite, type Statement } from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";
import type { Activity } from "./activity.ts";
import { Shadows } from "./shadows.ts";

/**
 * Forward mode: writes each linear statement once for each coordinate with which its target may move. `tangents` gives,
 * for each coordinate, the derivative of any variable.
 */
export function expandForward(
  program: Program,
  activity: Activity,
  dimension: number,
): { program: Program; tangents: Shadows[] } {
  const usage = new Usage(codeOf(program));
  const tangents = program.theta.slice(0, dimension).map((seed, coordinate) => {
    const shadows = new Shadows((variable) => activity.movesWith(variable, coordinate));
    shadows.settle(seed, 1);
    return shadows;
  });

  const expand = ({ target, terms }: Linear): Statement[] =>
    activity.coordinatesOf(target).flatMap((coordinate) => {
      const shadows = tangents[coordinate]!;
      const moving = terms.filter(({ source }) => activity.movesWith(source, coordinate));
      if (moving.length === 1 && moving[0]!.source === target && moving[0]!.coefficient === 1) return [];
      const value = sum(moving.map(({ coefficient, source }) => scaled(coefficient, shadows.of(source))));
      if (typeof value !== "number" || target.kind !== "variable" || !usage.isTemporary(target)) {
        return [assign(shadows.of(target) as Place, value)];
      }
      shadows.settle(target, value);
      return [];
    });

  const expanded = mapCode(program, (body) =>
    rewrite(body, (statement) => (statement.kind === "linear" ? expand(statement) : [statement])),
  );
  return { program: expanded, tangents };
}

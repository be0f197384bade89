import type { Node } from "acorn";
import { type Operand, Variable } from "../ir/expression.ts";
import { assign, type Label } from "../ir/statement.ts";
import { startAgain } from "./binding-times.ts";
import type { Context } from "./context.ts";
import { MOST_ITEMS, readLength, readMember } from "./members.ts";
import { toNumber } from "./operators.ts";
import { scalar, type Value } from "./value.ts";

/** Unrolling lets items be variables of their own, with known derivatives, so a loop over arrays may go further. */
const mostRounds = { plain: 4, overArrays: 64 };
const MOST_UNROLLED_STATEMENTS = 2500;

/**
 * Lowers a loop. `round` writes one round of it, and leaves by `proceedIf`, or by an exit to `end`. The loop is unrolled
 * while each `proceedIf` is settled and the code stays small.
 */
export function lowerLoop(
  context: Context,
  round: (proceedIf: (test: Operand) => void, end: Label, count: number | undefined) => void,
): void {
  const { code, lessons, unrolling, node: loop } = context;
  const leaveUnless = (test: Operand, end: Label) =>
    code.branch(
      test,
      () => {},
      () => code.exit(end),
    );
  if (lessons.isRolled(loop)) {
    code.loop((end) => round((test) => leaveUnless(test, end), end, undefined));
    return;
  }
  const roll = (which: Node): never => {
    lessons.learnRolled(which);
    throw startAgain;
  };
  const itemUses = context.itemUses;
  unrolling.push({ loop, start: code.size });
  try {
    code.block((end) => {
      const proceedIf = (test: Operand) => (typeof test === "number" ? leaveUnless(test, end) : roll(loop));
      for (let count = 0; ; count++) {
        round(proceedIf, end, count);
        const overArrays = context.itemUses > itemUses;
        if (lessons.unrollsAll && overArrays && count < MOST_ITEMS) continue;
        if (count >= (overArrays ? mostRounds.overArrays : mostRounds.plain)) roll(loop);
        if (!lessons.unrollsAll && code.size - unrolling[0]!.start > MOST_UNROLLED_STATEMENTS) roll(unrolling[0]!.loop);
      }
    });
  } finally {
    unrolling.pop();
  }
}

/** Lowers a loop over the items of an array. Only `for … of` follows a change in its length. */
export function forEachItem(
  context: Context,
  array: Value,
  visit: (item: Value, position: Value, end: Label) => void,
  followsLength = false,
): void {
  const { code } = context;
  const counter = new Variable();
  const firstLength = toNumber(context, readLength(context, array));
  code.emit(assign(counter, 0));
  lowerLoop(context, (proceedIf, end, count) => {
    const position = count ?? code.snapshot(counter);
    const length = toNumber(context, readLength(context, array));
    if (!followsLength)
      code.require(code.compute("equal", length, firstLength), context.refusal("a callback resizes its array"));
    proceedIf(code.compute("less", position, length));
    if (count === undefined) code.emit(assign(counter, code.compute("add", position, 1)));
    visit(readMember(context, array, scalar(position)), scalar(position), end);
  });
}

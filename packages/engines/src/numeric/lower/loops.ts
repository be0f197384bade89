import { type Operand, Variable } from "../ir/expression.ts";
import { assign, type Label } from "../ir/statement.ts";
import type { Origin } from "./binding-times.ts";
import { narrow } from "./choice.ts";
import type { Context } from "./context.ts";
import { MOST_ITEMS, readLength, readMember } from "./members.ts";
import { toNumber } from "./operators.ts";
import { beyond, scalar, type Value } from "./value.ts";

/** Unrolling lets items be variables of their own, with known derivatives, so a loop over arrays may go further. */
const mostRounds = { plain: 4, overArrays: 64 };
const MOST_UNROLLED_STATEMENTS = 2500;

type Round = (proceedIf: (test: Operand) => void, end: Label, count: number | undefined) => void;

/** Thrown to give up unrolling a loop. */
class Roll {
  readonly loop: Origin;

  constructor(loop: Origin) {
    this.loop = loop;
  }
}

/**
 * Lowers a loop. `round` writes one round of it, and leaves by `proceedIf`, or by an exit to `end`. The loop is unrolled
 * while each `proceedIf` is settled and the code stays small.
 */
export function lowerLoop(context: Context, round: Round, isEndless = false): void {
  const { code, origin: loop } = context;
  if (!isEndless && !loop.facts.has("rolled")) {
    const { size } = code;
    try {
      unroll(context, round);
      return;
    } catch (thrown) {
      if (!(thrown instanceof Roll) || thrown.loop !== loop) throw thrown;
      // This attempt is void. It goes on, to learn all that it can.
      context.times.learn(loop, "rolled");
      code.size = size;
    }
  }
  code.loop((end) => round((test) => code.exitUnless(test, end), end, undefined));
}

function unroll(context: Context, round: Round): void {
  const { code, times, unrolling, origin: loop, itemUses } = context;
  const proceedTo = (end: Label) => (test: Operand) => {
    if (typeof test !== "number") throw new Roll(loop);
    code.exitUnless(test, end);
  };
  unrolling.push({ loop, start: code.size });
  try {
    code.block((end) => {
      for (let count = 0; ; count++) {
        round(proceedTo(end), end, count);
        const overArrays = context.itemUses > itemUses;
        if (times.unrollsAll && overArrays && count < MOST_ITEMS) continue;
        const isLong = count >= (overArrays ? mostRounds.overArrays : mostRounds.plain);
        const isLarge = !times.unrollsAll && code.size - unrolling[0]!.start > MOST_UNROLLED_STATEMENTS;
        times.mayUnrollMore ||= !times.unrollsAll && (isLarge || (isLong && overArrays));
        if (isLong || isLarge) throw new Roll(isLong ? loop : unrolling[0]!.loop);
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
    const position = count ?? code.compute("toFloat", code.compute("toInt", code.snapshot(counter)));
    const length = toNumber(context, readLength(context, array));
    if (!followsLength)
      code.require(code.compute("equal", length, firstLength), context.refusal("a callback resizes its array"));
    proceedIf(code.compute("less", position, length));
    if (count === undefined)
      code.emit(assign(counter, code.compute("toFloat", code.compute("addInts", code.compute("toInt", position), 1))));
    const item = readMember(context, array, scalar(position));
    visit(
      narrow(context, item, (option) => option !== beyond, "an item is missing"),
      scalar(position),
      end,
    );
  });
}

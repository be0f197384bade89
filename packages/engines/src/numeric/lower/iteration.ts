import type { Label } from "../ir/statement.ts";
import { leavesOf, split } from "./choice.ts";
import type { Context } from "./context.ts";
import { lend, resume, takeWhole } from "./generators.ts";
import { join } from "./join.ts";
import { addItem, newList } from "./lists.ts";
import { forEachItem, lowerLoop } from "./loops.ts";
import { isArray, present } from "./members.ts";
import { toTest } from "./operators.ts";
import { constant, type Generator, hole, nothing, type Value } from "./value.ts";

/** Does something with one item, and may leave by an exit to `end`. Gives what is sent to a generator in return. */
type Visit = (item: Value, end: Label) => Value | undefined;

/** Lowers `for … of`, a spread or `yield*`. Gives what a generator returns at its end. */
export function iterate(context: Context, iterable: Value, visit: Visit): Value {
  const source = present(context, iterable);
  if (isArray(source)) {
    forEachItem(context, source, (item, _position, end) => visit(item === hole ? nothing : item, end), true);
    return nothing;
  }
  return split(context, source, (option) => {
    if (option.kind === "generator") return runThrough(context, option, visit);
    return iterate(context, isArray(option) ? option : iteratorOf(context, option), visit);
  });
}

/** Adds all the items of anything iterable to an array. */
export function collect(context: Context, iterable: Value, into: Value = newList(context, [])): Value {
  iterate(context, iterable, (item) => void addItem(context, into, "back", item));
  return into;
}

function iteratorOf(context: Context, value: Value): Value {
  const outer = value.kind === "constant" ? value.value : undefined;
  if (outer instanceof Map || outer instanceof Set || typeof outer === "string") return constant([...outer]);
  const method = value.kind === "record" && value.prototype && Reflect.get(value.prototype, Symbol.iterator);
  const iterator = method ? context.inline(constant(method), value, []) : undefined;
  if (iterator && leavesOf(iterator).every(({ kind }) => kind === "generator")) return iterator;
  return context.refuse("it loops over something other than an array, a Map, a Set or a generator");
}

function runThrough(context: Context, generator: Generator, visit: Visit): Value {
  const { code } = context;
  const here = context.bookmark();
  if (takeWhole(context, generator)) {
    return join(context, (arrive) =>
      code.block((done) => {
        code.block((end) => {
          arrive(context.runGenerator(generator, (item) => here(() => visit(item, end)) ?? nothing));
          code.exit(done);
        });
        arrive(nothing);
      }),
    );
  }
  context.moveToHeap(generator);
  return join(context, (arrive) =>
    code.block((done) => {
      const round = (_proceedIf: unknown, end: Label) => {
        const { value, done: isDone } = resume(context, generator, nothing);
        code.branch(toTest(context, isDone), () => {
          arrive(value);
          code.exit(done);
        });
        const giveBack = lend(context, generator);
        const sent = visit(value, end);
        if (sent && leavesOf(sent).some((leaf) => leaf.kind !== "constant" || leaf.value !== undefined))
          context.refuse("it sends a value through yield* to a generator that is stored");
        giveBack();
      };
      lowerLoop(context, round, true);
      arrive(nothing);
    }),
  );
}

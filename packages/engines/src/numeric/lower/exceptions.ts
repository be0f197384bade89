import { MonroError } from "@monro/simulation";
import type { AnyNode, TryStatement } from "acorn";
import { isNative } from "../../source/read-function.ts";
import { builtInFor } from "./built-ins.ts";
import type { Context } from "./context.ts";
import { join } from "./join.ts";
import { namesIn } from "./names.ts";
import type { Value } from "./value.ts";

/** Throws what `thrown` gives. Where nothing can catch it the run just ends, and replay finds the message. */
export function lowerThrow(context: Context, thrown: () => Value): never {
  const place = context.place();
  return context.onThrow?.(thrown) ?? context.code.fail(() => new MonroError("run", `The model threw at ${place()}.`));
}

/** Whether a function does nothing but throw, so that the message which it is given need not be put together. */
export function onlyThrows(context: Context, fn: unknown, depth = 0): boolean {
  if (typeof fn !== "function" || builtInFor(fn) || depth > 2) return false;
  if (!context.times.hasRead(fn) && isNative(fn)) return false;
  const source = context.times.sourceOf(fn);
  const { body } = source.node as AnyNode & { body: AnyNode };
  const [first] = body.type === "BlockStatement" ? body.body : [];
  if (first?.type !== "ExpressionStatement" || first.expression.type !== "CallExpression")
    return first?.type === "ThrowStatement";
  const { params = [] } = source.node as { params?: AnyNode[] };
  const isLocal = (name: string) => params.some((parameter) => namesIn(parameter).has(name));
  const outer = (node: AnyNode): unknown => {
    if (node.type === "Identifier") return isLocal(node.name) ? undefined : source.lookup(node.name)?.value;
    if (node.type === "SequenceExpression") return outer(node.expressions.at(-1)!);
    if (node.type !== "MemberExpression" || node.computed || node.property.type !== "Identifier") return undefined;
    const owner = Object(outer(node.object));
    return owner[Symbol.toStringTag] === "Module" ? owner[node.property.name] : undefined;
  };
  return onlyThrows(context, outer(first.expression.callee), depth + 1);
}

/** Lowers `try` and `catch`. Every call is inlined, so a `throw` is just a jump. */
export function lowerCatch(
  context: Context,
  node: TryStatement,
  attempt: () => void,
  handle: (thrown: Value) => void,
): void {
  const { code } = context;
  if (namesIn(node).has("yield")) context.refuse("a generator pauses within try");
  code.block((end) => {
    const thrown = join(context, (arrive) =>
      code.block((caught) => {
        const onThrow = (value: () => Value) => {
          arrive(value());
          return code.exit(caught);
        };
        context.catching(onThrow, attempt);
        code.exit(end);
      }),
    );
    handle(thrown);
  });
}

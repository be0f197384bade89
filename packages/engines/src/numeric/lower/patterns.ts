import type { Expression, Identifier, MemberExpression, Pattern, Property } from "acorn";
import { leavesOf } from "./choice.ts";
import type { Context } from "./context.ts";
import { newList } from "./lists.ts";
import { isArray, itemsOf, readMember } from "./members.ts";
import { constant, isUndefined, type Value } from "./value.ts";

export interface Binder {
  evaluate(expression: Expression): Value;
  bind(target: Identifier | MemberExpression, value: Value): void;
}

export function keyOf({ key, computed }: Pick<Property, "key" | "computed">, evaluate: Binder["evaluate"]): Value {
  return !computed && key.type === "Identifier" ? constant(key.name) : evaluate(key);
}

/** Takes a value apart as a declaration, a parameter or an assignment does. */
export function destructure(context: Context, pattern: Pattern, value: Value, binder: Binder): void {
  switch (pattern.type) {
    case "Identifier":
    case "MemberExpression":
      binder.bind(pattern, value);
      return;
    case "AssignmentPattern":
      if (value.kind === "choice" && leavesOf(value).some(isUndefined))
        context.refuse("a default may or may not apply");
      destructure(context, pattern.left, isUndefined(value) ? binder.evaluate(pattern.right) : value, binder);
      return;
    case "ObjectPattern":
      for (const property of pattern.properties) {
        if (property.type === "RestElement") context.refuse("it collects the rest of a record");
        destructure(context, property.value, readMember(context, value, keyOf(property, binder.evaluate)), binder);
      }
      return;
    case "ArrayPattern":
      if (!isArray(value)) context.refuse("it takes apart something other than an array");
      for (const [position, item] of pattern.elements.entries()) {
        if (item?.type === "RestElement") {
          destructure(context, item.argument, newList(context, itemsOf(context, value).slice(position)), binder);
        } else if (item) destructure(context, item, readMember(context, value, constant(position)), binder);
      }
      return;
    case "RestElement":
      context.refuse("a rest element stands alone");
  }
}

import type { Expression, Identifier, MemberExpression, Pattern, Property } from "acorn";
import { callArrayMethod } from "./arrays.ts";
import { narrow, passesTest, split } from "./choice.ts";
import type { Context } from "./context.ts";
import { join } from "./join.ts";
import { entriesOf, isArray, present, readMember } from "./members.ts";
import { newRecord } from "./records.ts";
import { constant, isPrimitive, isUndefined, type Value } from "./value.ts";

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
    case "AssignmentPattern": {
      const given = () => narrow(context, value, (option) => !isUndefined(option), "a default applies");
      const complete = join(context, (arrive) =>
        context.code.branch(
          passesTest(context, value, isUndefined),
          () => arrive(binder.evaluate(pattern.right)),
          () => arrive(given()),
        ),
      );
      destructure(context, pattern.left, complete, binder);
      return;
    }
    case "ObjectPattern": {
      const taken = new Set<string>();
      for (const property of pattern.properties) {
        if (property.type === "RestElement") {
          const rest = entriesOf(context, value).filter(([name]) => !taken.has(name));
          destructure(context, property.argument, newRecord(context, rest), binder);
          continue;
        }
        const key = keyOf(property, binder.evaluate);
        if (isPrimitive(key)) taken.add(String(key.value));
        else if (pattern.properties.at(-1)!.type === "RestElement") context.refuse("the name of a field is not fixed");
        destructure(context, property.value, readMember(context, value, key), binder);
      }
      return;
    }
    case "ArrayPattern": {
      const array = present(context, value);
      if (!isArray(array)) context.refuse("it takes apart something other than an array");
      for (const [position, item] of pattern.elements.entries()) {
        if (item?.type === "RestElement") {
          const rest = split(context, array, (option) =>
            callArrayMethod(context, option, "slice", [constant(position)]),
          );
          destructure(context, item.argument, rest, binder);
        } else if (item) destructure(context, item, readMember(context, array, constant(position)), binder);
      }
      return;
    }
    case "RestElement":
      context.refuse("a rest element stands alone");
  }
}

import type { AnyNode, ClassExpression, Expression, PrivateIdentifier } from "acorn";
import { constructArray, constructTypedArray } from "./arrays.ts";
import { newCell, newRecord } from "./cell.ts";
import type { Context } from "./context.ts";
import { isUndefined, nothing, readOnly, type Scope, type Value } from "./value.ts";

/** `new`, for arrays and for the user's classes that extend no other. An instance is a record with a prototype. */
export function construct(
  context: Context,
  maker: Value,
  args: readonly Value[],
  evaluate: (scope: Scope, node: Expression) => Value,
): Value {
  if (maker.kind !== "constant" || typeof maker.value !== "function") context.refuse("what it makes is not fixed");
  if (maker.value === Array) return constructArray(context, args);
  if (maker.value === Float64Array) return constructTypedArray(context, args);
  const source = context.lessons.sourceOf(maker.value);
  const node = source.node as AnyNode;
  if (node.type !== "ClassExpression" || node.superClass)
    context.refuse("it makes something other than a simple class");

  const instance = newRecord(context, [], maker.value.prototype);
  const scope: Scope = { source, parent: undefined, cells: new Map([["this", readOnly(instance)]]) };
  if (node.id) scope.cells.set(node.id.name, readOnly(maker));
  const { methods, fields } = membersOf(node);
  for (const { key, kind, value } of methods) {
    if (key.type !== "PrivateIdentifier") continue;
    if (kind !== "method") context.refuse("a class has a private getter or setter");
    instance.fields.set(privateName(key), readOnly({ kind: "closure", node: value, scope }));
  }
  for (const { key, computed, value } of fields) {
    if (computed || (key.type !== "Identifier" && key.type !== "PrivateIdentifier"))
      context.refuse("a field has a computed name");
    const name = key.type === "Identifier" ? key.name : privateName(key);
    instance.fields.set(name, newCell(context, instance.origin, name, value ? evaluate(scope, value) : nothing));
  }
  const builder = methods.find(({ kind }) => kind === "constructor");
  const returned = builder ? context.inline({ kind: "closure", node: builder.value, scope }, instance, args) : nothing;
  return isUndefined(returned) ? instance : context.refuse("a constructor returns a value");
}

/** The key of a `#private` member among an instance's fields. */
export function privateName({ name }: PrivateIdentifier): string {
  return `#${name}`;
}

function membersOf({ body: { body } }: ClassExpression) {
  return {
    methods: body.flatMap((member) => (member.type === "MethodDefinition" && !member.static ? [member] : [])),
    fields: body.flatMap((member) => (member.type === "PropertyDefinition" && !member.static ? [member] : [])),
  };
}

import type { AnyNode, ClassExpression, Expression, PrivateIdentifier } from "acorn";
import type { SourceFunction } from "../../source/source-function.ts";
import { HashMap, HashSet } from "../prelude/collections.ts";
import { constructArray, constructTypedArray } from "./arrays.ts";
import { readCell, writeCell } from "./cell.ts";
import { leavesOf, mapOptions, split } from "./choice.ts";
import type { Context } from "./context.ts";
import { addField, descriptorOf } from "./members.ts";
import { openRecord } from "./records.ts";
import { declare, findVariable, innerScope } from "./scope.ts";
import {
  constant,
  isPrimitive,
  isUndefined,
  nothing,
  type RecordValue,
  readOnly,
  type Scope,
  type Value,
} from "./value.ts";

type Evaluate = (scope: Scope, node: Expression) => Value;
type Maker = { readonly prototype: object };

const standIns = new Map<unknown, Maker>([
  [Map, HashMap],
  [Set, HashSet],
]);
const errors: ReadonlySet<unknown> = new Set([Error, RangeError, TypeError]);

/** `new`. An instance is a record with a prototype. */
export function construct(context: Context, makers: Value, args: readonly Value[], evaluate: Evaluate): Value {
  return split(context, makers, (value) => {
    if (value.kind !== "constant" || typeof value.value !== "function")
      context.refuse("it makes an object of a class that is declared within the model");
    if (value.value === Array) return constructArray(context, args);
    if (value.value === Float64Array) return constructTypedArray(context, args);
    const maker = standIns.get(value.value) ?? value.value;
    const instance = openRecord(context, [], maker.prototype);
    instance.isIrregular ||= maker !== value.value || maker.prototype instanceof Error || errors.has(maker);
    initialise(context, maker, instance, args, evaluate);
    return context.settle(instance);
  });
}

/** Runs a class's constructor and the initialisers of its fields, or a function in its place. */
function initialise(
  context: Context,
  maker: Maker,
  instance: RecordValue,
  args: readonly Value[],
  evaluate: Evaluate,
): void {
  const define = (name: string, value: Value) => {
    if (name.startsWith("#") && instance.fields.has(name) && !instance.birth!.origin.lateNames.has(name))
      context.refuse(`a class and its parent both have ${name}`);
    addField(context, instance, name);
    writeCell(context, instance.fields.get(name)!, value);
  };
  const run = (callee: Value, callSuper?: Scope["callSuper"]) => {
    const returned = context.inline(callee, instance, args, callSuper && { callSuper });
    if (!isUndefined(returned)) context.refuse("a constructor returns a value");
  };
  if (errors.has(maker)) {
    for (const name of ["message", "stack", "cause"]) define(name, { kind: "text" });
    return;
  }
  const source = context.sourceOf(maker);
  const node = source.node as AnyNode;
  if (node.type !== "ClassExpression") {
    run(constant(maker));
    return;
  }

  const around = context.outermostScope(source);
  if (node.id) around.cells.set(node.id.name, readOnly(constant(maker)));
  const { methods, fields } = membersOf(node);
  const defineFields = () =>
    context.enter(source, node, () => {
      const scope = innerScope(context, around);
      declare(context, scope, "this", instance);
      for (const { key, kind, value } of methods) {
        if (key.type !== "PrivateIdentifier") continue;
        if (kind !== "method") context.refuse("a class has a private getter or setter");
        define(privateName(key), { kind: "closure", node: value, scope: around });
      }
      for (const { key, computed, value } of fields) {
        if (computed || (key.type !== "Identifier" && key.type !== "PrivateIdentifier"))
          context.refuse("a field has a computed name");
        define(key.type === "Identifier" ? key.name : privateName(key), value ? evaluate(scope, value) : nothing);
      }
    });
  const callSuper = (given: readonly Value[]): undefined => {
    if (node.superClass) initialise(context, Object.getPrototypeOf(maker), instance, given, evaluate);
    defineFields();
  };
  const builder = methods.find(({ kind }) => kind === "constructor");
  if (!builder || !node.superClass) callSuper(args);
  if (builder) run({ kind: "closure", node: builder.value, scope: around }, callSuper);
}

/** `super.name`, and the `this` that goes with it. A method's source does not tell its class, so that is searched for. */
export function superMember(context: Context, scope: Scope, key: Value): { value: Value; self: Value } {
  const self = readCell(context, findVariable(context, scope, "this"));
  const isHome = (holder: object) =>
    Object.values(Object.getOwnPropertyDescriptors(holder)).some(({ value, get, set }) =>
      [value, get, set].some((fn) => isSourceOf(context, fn, scope.source)),
    );
  for (const leaf of leavesOf(self)) {
    for (
      let home = leaf.kind === "record" && leaf.prototype;
      home && isPrimitive(key);
      home = Object.getPrototypeOf(home)
    ) {
      if (!isHome(home)) continue;
      const { get, value } = descriptorOf(Object.getPrototypeOf(home), String(key.value)) ?? {};
      return { value: get ? context.inline(constant(get), self, []) : constant(value), self };
    }
  }
  return context.refuse("it uses super outside a method of an instance");
}

function isSourceOf({ times }: Context, fn: unknown, source: SourceFunction): boolean {
  return typeof fn === "function" && times.hasRead(fn) && times.sourceOf(fn) === source;
}

export function isInstance(context: Context, value: Value, maker: Value): Value {
  if (maker.kind !== "constant" || typeof maker.value !== "function" || Object.hasOwn(maker.value, Symbol.hasInstance))
    context.refuse("what instanceof looks for is not a class");
  const wanted = (standIns.get(maker.value) ?? maker.value) as typeof Object;
  return mapOptions(context, value, (option) => {
    if (option.kind === "constant") return constant(option.value instanceof (maker.value as typeof Object));
    if (option.kind === "scalar" || option.kind === "text") return constant(false);
    if ("typed" in option) return constant((option.typed ? new Float64Array() : []) instanceof wanted);
    if (option.kind !== "record") context.refuse("it asks for the class of a function or a generator");
    return constant(Object.create(option.prototype ?? Object.prototype) instanceof wanted);
  });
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

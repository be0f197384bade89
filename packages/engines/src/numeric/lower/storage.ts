import { type Operand, operation, type Place } from "../ir/expression.ts";
import { assign } from "../ir/statement.ts";
import { choose, chooseNumber, leavesOf, narrow } from "./choice.ts";
import type { Context } from "./context.ts";
import { type Alternative, type Form, type Part, Shape, Singleton } from "./forms.ts";
import { commonObject, objectOr } from "./join.ts";
import { namesIn } from "./names.ts";
import { isMade, lastingScope, objectAt, outlineOf, shapeOf, toAddress } from "./objects.ts";
import {
  areSame,
  beyond,
  type Closure,
  type Made,
  nothing,
  operandOf,
  type Scope,
  scalar,
  scalarTypeOf,
  unborn,
  type Value,
} from "./value.ts";

/** Each alternative may cost a branch wherever the value is used. */
const MOST_ALTERNATIVES = 128;
const MOST_NUMBERS = 33;

/** Where each of the numbers that stand for a stored value is kept. */
export type Places = (part: Part) => Place;

/**
 * Stores a value, and teaches the form to hold it. `first` sets even the parts that this value does not use: later
 * passes take a variable that is assigned in one place for a temporary. `fresh` memory holds 0 already.
 */
export function store(context: Context, form: Form, places: Places, value: Value, when?: "first" | "fresh"): void {
  admit(context, form, value);
  const numbers = encode(context, form, value);
  for (const part of form.parts) {
    const operand = numbers[part] ?? (when === "first" || part === "address" ? 0 : undefined);
    // A number is written even so, since that also clears its derivative.
    const isThere = when === "fresh" && Object.is(operand, 0) && !(part === "number" && context.drawMode);
    if (operand !== undefined && !isThere) context.code.emit(assign(places(part), operand));
  }
}

export function load(context: Context, form: Form, places: Places): Value {
  const { code } = context;
  if (form.alternatives.length === 0) return unborn;
  const { parts } = form;
  const read = (part: Part) => (parts.includes(part) ? code.snapshot(places(part)) : undefined);
  const [tag, number, stored] = [read("tag"), read("number"), read("address")];
  if (number && form.keepsConstants) context.loadedFrom.set(number, form);
  const address = stored && toAddress(context, stored);
  const options = form.alternatives.map(({ of, fn }): Value => {
    if (typeof of === "string") return scalar(number!, of);
    if (isValue(of) && of.kind === "text" && of.around) return { ...of, number: number! };
    const value = of instanceof Shape ? objectAt(of.root, address!) : of instanceof Singleton ? context.find(of) : of;
    return fn && value.kind === "scope" ? { kind: "closure", node: fn, scope: value } : value;
  });
  if (options.length === 1) return options[0]!;
  const isObjectFirst = form.alternatives[0]!.of instanceof Shape;
  const common = tag ? undefined : commonObject(options);
  if (common) return objectOr(context, common.shape, address!, common.missing);
  const value = tag
    ? choose(context, code.compute("toInt", tag), options)
    : choose(context, code.compute("lessInts", 0, address!), isObjectFirst ? options.toReversed() : options);
  return narrow(context, value, (option) => option !== unborn, "it uses an object before making it");
}

/** Whether values of the two forms are stored alike. */
export function areAlike({ alternatives: a }: Form, { alternatives: b }: Form): boolean {
  return a === b || (a.length === b.length && a.every((alternative, i) => areEqual(alternative, b[i]!)));
}

/** Teaches a form to hold a value. An object that is made more than once moves to the heap for that. */
export function admit(context: Context, form: Form, value: Value): void {
  const { times } = context;
  for (const leaf of leavesOf(value)) {
    noteNumbers(context, form, leaf);
    if (leaf.kind === "closure") capture(context, leaf);
    else if (isMade(leaf) && leaf.kind !== "scope" && !isSingleton(leaf)) context.moveToHeap(leaf);
    if (leaf === unborn || positionIn(context, form, leaf) >= 0) continue;
    times.count++;
    const added = alternativeOf(context, leaf);
    const narrower = form.alternatives.findIndex(({ of }) => isValue(of) && scalarTypeOf(of) === added.of);
    if (narrower >= 0) {
      form.alternatives[narrower] = added;
      continue;
    }
    if (form.keepsConstants && leaf.kind === "constant" && typeof added.of === "string") {
      form.alternatives.push({ of: leaf });
      continue;
    }
    // One shape for all objects of a kind means one piece of code for each use of them.
    const kin = form.alternatives.filter(
      ({ signature, fn }) => signature && signature === added.signature && fn === added.fn,
    );
    for (const { of } of kin.length > 0 ? [...kin, added] : [])
      if (of instanceof Singleton) times.learn(of.origin, "escapes");
    const kept = kin.find(({ of }) => of instanceof Shape)?.of as Shape | undefined;
    if (kept && added.of instanceof Shape) times.unify(kept.root, added.of);
    else if (kin.length > 0 && added.of instanceof Singleton) {
      // This attempt is void. Moving the object now keeps the form short while it goes on.
      if (!isMade(leaf) || leaf.kind === "scope") continue;
      context.moveToHeap(leaf);
      admit(context, form, leaf);
    } else if (form.alternatives.push(added) > MOST_ALTERNATIVES)
      context.refuse("a variable takes too many different texts, functions or kinds of object");
  }
}

function noteNumbers(context: Context, form: Form, value: Value): void {
  const source = value.kind === "scalar" ? context.loadedFrom.get(value.variable) : undefined;
  const { size } = form.numbers;
  for (const number of value.kind === "constant" ? [value.value] : (source?.numbers ?? []))
    if (typeof number === "number" && form.numbers.size < MOST_NUMBERS) form.numbers.add(number);
  const isNewlyUsed = source !== undefined && form.areNumbersUsed && !source.areNumbersUsed;
  if (isNewlyUsed) source.areNumbersUsed = true;
  if (isNewlyUsed || (form.areNumbersUsed && form.numbers.size > size)) context.times.count++;
}

/**
 * A number as a choice among the constants that were stored where it was loaded from, such as the index that each
 * process is started with. A run that meets any other is given up. Nothing if there are none, or too many.
 */
export function amongConstants(
  context: Context,
  number: Operand,
  convert: (constant: number) => Value,
): Value | undefined {
  const { code } = context;
  const form = typeof number === "number" ? undefined : context.loadedFrom.get(number);
  if (!form?.keepsConstants || form.numbers.size === 0 || form.numbers.size === MOST_NUMBERS) return undefined;
  form.areNumbersUsed = true;
  const matches = [...form.numbers].map((known) =>
    code.evaluate(operation("equal", number, known), context.site("comparison")),
  );
  const isKnown = matches.reduce((any, match) => code.compute("or", any, match));
  code.require(isKnown, context.refusal("a number in the name of a stream is not one of a fixed few"));
  const index = matches.reduce(
    (sum, match, i) => code.compute("addInts", sum, code.compute("multiplyInts", match, i)),
    0,
  );
  return choose(context, index, [...form.numbers].map(convert));
}

/** Whether an alternative is still needed beside the earlier ones of its form, given the objects that an attempt made. */
export function isCurrent(context: Context, alternative: Alternative, earlier: readonly Alternative[]): boolean {
  const { of, signature } = alternative;
  if (of instanceof Shape)
    return [...context.shapes].some(({ root }) => root === of.root) && !earlier.some((x) => areEqual(x, alternative));
  if (!(of instanceof Singleton)) return true;
  const made = of.origin.facts.has("escapes") ? undefined : context.singletons.get(of);
  return made !== undefined && isSingleton(made) && alternativeOf(context, made).signature === signature;
}

/** The tag of a value, or −1. */
function positionIn(context: Context, { alternatives }: Form, value: Value): number {
  const wanted = alternativeOf(context, value);
  return alternatives.findIndex((known) => areEqual(known, wanted) || (isValue(known.of) && areSame(known.of, value)));
}

function isSingleton({ birth, heap }: Made): boolean {
  return heap === undefined && birth?.singleton !== undefined;
}

function alternativeOf(context: Context, value: Value): Alternative {
  if (value.kind === "closure") return { ...alternativeOf(context, lastingScope(value.scope)), fn: value.node };
  if (value.kind === "text") return { of: value.around ? { ...value, number: 0 } : { kind: "text" } };
  if (!isMade(value)) return { of: scalarTypeOf(value) ?? (value === beyond ? nothing : value) };
  const shape = shapeOf(value);
  if (shape) return { of: shape, signature: shape.outline.signature };
  const { origin, singleton } = value.birth!;
  const signature =
    value.kind === "scope" ? `scope ${context.times.idOf(origin)}` : outlineOf(context, value).signature;
  return { of: singleton!, signature };
}

function areEqual({ of: a, fn }: Alternative, { of: b, fn: other }: Alternative): boolean {
  if (a instanceof Shape && b instanceof Shape) return a.root === b.root && fn === other;
  return fn === other && (a === b || (isValue(a) && isValue(b) && areSame(a, b)));
}

function isValue(of: Alternative["of"]): of is Value {
  return typeof of === "object" && "kind" in of;
}

/** Learns that the variables which a stored function uses must outlast the calls that declare them. */
export function capture({ times }: Context, { node, scope }: Closure): void {
  for (const name of namesIn(node)) {
    if (name === "this" && node.type !== "ArrowFunctionExpression") continue;
    let home: Scope | undefined = scope;
    while (home?.birth && !home.cells.has(name)) home = home.parent;
    if (home?.birth && !home.birth.singleton) times.learnLateName(home.birth.origin, name);
  }
}

function encode(context: Context, form: Form, value: Value): Partial<Record<Part, Operand>> {
  if (value.kind === "choice") {
    const options = value.options.map((option) => encode(context, form, option));
    const chosen = (part: Part) => {
      if (part === "address" && value.address) return [[part, context.code.compute("toFloat", value.address)]];
      const standIn = part === "address" ? 0 : options.find((numbers) => part in numbers)?.[part];
      const operands = options.map((numbers) => numbers[part] ?? standIn!);
      return standIn === undefined ? [] : [[part, chooseNumber(context, value.index, operands)]];
    };
    return Object.fromEntries(form.parts.flatMap(chosen));
  }
  const tag = Math.max(0, positionIn(context, form, value));
  if (scalarTypeOf(value) !== undefined) return { tag, number: operandOf(value) };
  if (value.kind === "text" && value.around) return { tag, number: value.number! };
  const { heap } = (value.kind === "closure" ? lastingScope(value.scope) : value) as Made;
  return heap ? { tag, address: context.code.compute("toFloat", heap.address) } : { tag };
}

import { Variable } from "../ir/expression.ts";
import { addressVariable, Column, Struct } from "../ir/heap.ts";
import type { BindingTimes, Origin } from "./binding-times.ts";
import type { FunctionNode, ScalarType, Value } from "./value.ts";

/** The numbers that stand for a stored value: which alternative it is, its number, and its address. */
export type Part = "tag" | "number" | "address";

export function variableFor(part: Part): Variable {
  return part === "address" ? addressVariable("float") : new Variable();
}

/** An object that a call of the model makes only once. It needs no memory, since a tag is enough to name it. */
export class Singleton {
  readonly origin: Origin;

  constructor(origin: Origin) {
    this.origin = origin;
  }
}

/** One kind of value that a place may hold. With `fn` it is that function, and `of` is the scope around it. */
export interface Alternative {
  readonly of: Value | ScalarType | Singleton | Shape;
  readonly fn?: FunctionNode | undefined;
  /** For an object, that of its outline. */
  readonly signature?: string;
}

/** All that is ever stored in some variables, fields or items. */
export class Form {
  alternatives: Alternative[] = [];
  /** Whether a number or boolean that is always the same stays a constant. That drops the code of unused features. */
  readonly keepsConstants: boolean;

  /** The first few constants that were stored as its number, and whether an attempt has relied on those. */
  readonly numbers = new Set<number>();
  areNumbersUsed = false;

  constructor(keepsConstants: boolean) {
    this.keepsConstants = keepsConstants;
  }

  /** Where it is one kind of object or else one other thing, as in `job | undefined`, the address tells which. */
  get parts(): Part[] {
    const { alternatives } = this;
    const addressed = alternatives.filter(({ of }) => of instanceof Shape).length;
    const isTagged = alternatives.length > (addressed === 1 ? 2 : 1);
    const isNumeric = alternatives.some(({ of }) => typeof of === "string" || "around" in of);
    const parts: Part[] = isTagged ? ["tag"] : [];
    if (isNumeric) parts.push("number");
    if (addressed > 0) parts.push("address");
    return parts;
  }
}

/** What is known of an object without looking at its contents. Objects with one signature can share a shape. */
export interface Outline {
  readonly kind: "record" | "queue" | "generator" | "scope";
  readonly signature: string;
  readonly names: readonly string[];
  /** Its other properties as a value, which all of its shape share. */
  readonly traits: object;
}

/** A field of the objects of one shape, or the items of its arrays. */
export class Field {
  readonly form: Form;
  readonly struct: Struct;
  readonly #columns = new Map<Part, Column>();

  constructor(form: Form, struct: Struct) {
    this.form = form;
    this.struct = struct;
  }

  column(part: Part): Column {
    if (!this.#columns.has(part)) this.#columns.set(part, new Column(this.struct, variableFor(part)));
    return this.#columns.get(part)!;
  }
}

/** A kind of object in the heap. */
export class Shape {
  readonly origins: Set<Origin>;
  readonly outline: Outline;
  readonly struct = new Struct();
  /** An array's items lie in a block of their own. */
  readonly items: Field;
  /** That of all its arrays, or NaN if they differ or change. */
  length: number | undefined;
  /** Whether `push` is called on one of them. If not, each write needs the code to add an item at the end. */
  isPushed = false;
  /** Whether one of them is changed at its front. If not, each begins at the start of its block. */
  isRing = false;
  mergedInto: Shape | undefined;
  readonly #times: BindingTimes;
  readonly #fields = new Map<string, Field>();

  constructor(origin: Origin, outline: Outline, times: BindingTimes) {
    this.origins = new Set([origin]);
    this.outline = outline;
    this.#times = times;
    this.items = new Field(times.newForm(), new Struct());
  }

  get root(): Shape {
    return this.mergedInto?.root ?? this;
  }

  field(name: string): Field {
    if (!this.#fields.has(name)) this.#fields.set(name, new Field(this.#times.newForm(true), this.struct));
    return this.#fields.get(name)!;
  }
}

// The prelude is never run. The compiler inlines it in place of JavaScript's own methods, which have no source, and
// writes the code of these few functions itself.

function intrinsic<Signature>(): Signature {
  return (() => {
    throw new TypeError("The prelude was called.");
  }) as Signature;
}

/** Leaves the run to the general compiler. */
export const giveUp = intrinsic<(reason: string) => never>();

/** A new empty array, typed if this one is. */
export const emptyLike = intrinsic<<Item>(array: readonly unknown[]) => Item[]>();

/** What `compare` says of two items, as a number that does not move. A change of order is reported unless it is a kink. */
export const orderOf = intrinsic<<Item>(compare: (a: Item, b: Item) => number, a: Item, b: Item) => number>();

/** A whole number, 0 or more, that is the same for equal keys. */
export const hashOf = intrinsic<(key: unknown) => number>();

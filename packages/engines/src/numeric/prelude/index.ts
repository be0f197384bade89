import * as arrays from "./arrays.ts";
import * as collections from "./collections.ts";
import * as functions from "./functions.ts";
import * as sorting from "./sorting.ts";

const methods = Object.values(collections).flatMap(({ prototype }) =>
  Reflect.ownKeys(prototype).map((key) => Reflect.get(prototype, key)),
);

/** The functions and classes that stand in for JavaScript's own. */
export const prelude: ReadonlySet<unknown> = new Set([
  ...[arrays, functions, sorting].flatMap(Object.values),
  ...methods,
]);

/** What stands in for each method of arrays. */
export const arrayMethods: ReadonlyMap<string, unknown> = new Map(
  Object.entries({ ...arrays, ...sorting }).filter(([name]) => name in Array.prototype),
);

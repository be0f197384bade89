import * as builtIn from "./built-in.ts";
import type { Law } from "./law.ts";

/** Every built-in law, under the name of its method of `random`. */
export const laws = { ...builtIn };

/** A base class with a method for each built-in law. A subclass replaces those that do not take and give numbers. */
export function withDraws<Draws>(methodOf: (law: Law) => object): new () => Draws {
  class WithDraws {}
  for (const [name, law] of Object.entries(laws)) {
    const value = Object.defineProperty(methodOf(law), "name", { value: name });
    Object.defineProperty(WithDraws.prototype, name, { value, writable: true, configurable: true });
  }
  return WithDraws as new () => Draws;
}

import { NotCompilable } from "../../engine.ts";
import { readFunction } from "../../source/read-function.ts";
import type { Algebra } from "../algebra.ts";
import { rewriteFunction } from "../rewrite/rewrite-function.ts";
import { builtIns } from "./built-ins.ts";
import { operatorsOf, plain, toScalar } from "./operators.ts";
import { type LiftedFunction, Outside } from "./outside.ts";
import { Tracker } from "./tracker.ts";
import { NumberArray, viewOf } from "./typed-arrays.ts";

let functionsLifted = 0;

/** Lifts functions over one algebra, and gives their code the helpers that it calls. */
export class Runtime {
  readonly tracker: Tracker;
  readonly outside: Outside;
  readonly #helpers: Record<string, unknown>;

  constructor(algebra: Algebra) {
    const tracker = new Tracker(algebra);
    const operators = operatorsOf(tracker);
    const library = builtIns(tracker, operators);
    this.tracker = tracker;
    this.outside = new Outside(tracker, library, (fn, parent) => this.#lift(fn, parent));
    this.#helpers = {
      ...operators,
      Math,
      NumberArray,
      tracker,
      plain,
      toScalar,
      bring: this.outside.bring,
      method: (found: unknown) => (typeof found === "function" ? (library.get(found) ?? found) : found),
      storeOf: (target: unknown) => (target instanceof NumberArray ? viewOf(target, 0, target.length) : target),
      rethrowRefusal: (thrown: unknown) => tracker.rethrowRefusal(thrown),
      undeclared: (location: number) =>
        tracker.refuse(`${tracker.locations[location]!.text} is not to be found`, location),
    };
  }

  #lift(fn: object, parent: unknown): LiftedFunction {
    const source = readFunction(fn);
    const { code, links, privateKeys } = rewriteFunction(fn, source, (node) => this.tracker.addLocation(source, node));
    // As parameters, the helpers are constants to V8's optimizer, and need no check that they have been set.
    const names = [...Object.keys(this.#helpers), "links", "parent", ...links.map((_, index) => `v${index}`)];
    const plainLinks = links.map((value) => (Object(value) === value ? undefined : value));
    // V8 would share what it learns about types between equal texts, which may serve different algebras.
    const text = `"use strict"; // ${functionsLifted++}\n${code}`;
    try {
      const make = new Function(...names.map((name) => `$$${name}`), text);
      return { fn: make(...Object.values(this.#helpers), links, parent, ...plainLinks), privateKeys };
    } catch (thrown) {
      if (!(thrown instanceof SyntaxError || thrown instanceof EvalError)) throw thrown;
      throw new NotCompilable(`a function cannot be rebuilt: ${thrown.message}`, () => source.placeOf(source.node));
    }
  }
}

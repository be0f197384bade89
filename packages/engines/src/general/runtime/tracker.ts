import type { RandomSource } from "@monro/simulation";
import type { Node } from "acorn";
import { NotCompilable } from "../../engine.ts";
import type { SourceFunction } from "../../source/source-function.ts";
import { type Algebra, numberOf, type Scalar, type SourceLocation, Tracked } from "../algebra.ts";

class NodeLocation implements SourceLocation {
  readonly index: number;
  readonly #source: SourceFunction;
  readonly #node: Node;
  #place: string | undefined;
  #text: string | undefined;

  constructor(index: number, source: SourceFunction, node: Node) {
    this.index = index;
    this.#source = source;
    this.#node = node;
  }

  get offset(): number {
    return this.#node.start;
  }

  place(): string {
    this.#place ??= this.#source.placeOf(this.#node);
    return this.#place;
  }

  get text(): string {
    this.#text ??= this.#source.textOf(this.#node);
    return this.#text;
  }
}

/** Whether a small change could alter the order of two numbers. */
function mayCross(a: Scalar, b: Scalar): boolean {
  const gap = numberOf(a) - numberOf(b);
  return (typeof a !== "number" || typeof b !== "number") && Number.isFinite(gap) && (gap !== 0 || a !== b);
}

/** What the code of one lifted model shares: its algebra, its locations, and where it has got to. */
export class Tracker {
  /** The location of the latest call or store. The rewritten code keeps it up to date. */
  at = 0;
  /** The first refusal of the present call, kept in case a `finally` of the model's swallows it. */
  refusal: NotCompilable | undefined = undefined;
  /** The source that the present call was given. */
  random: RandomSource | undefined = undefined;
  /** The draws of this call, where the algebra keeps every one. */
  keptDraws = 0;
  /** Whether comparisons and roundings are passed on to the algebra. */
  isWatching = true;
  /** The user's own object, for a copy of one that lies outside the model. */
  originalOf: (copy: unknown) => unknown = () => undefined;
  readonly algebra: Algebra;
  readonly locations: SourceLocation[] = [];

  constructor(algebra: Algebra) {
    this.algebra = algebra;
  }

  addLocation(source: SourceFunction, node: Node): number {
    return this.locations.push(new NodeLocation(this.locations.length, source, node)) - 1;
  }

  compare(a: Scalar, b: Scalar, location: number): void {
    if (!this.isWatching) return;
    if (mayCross(a, b)) this.algebra.compare(this.locations[location]!, a, b);
    else if (Number.isNaN(numberOf(a) - numberOf(b)))
      for (const operand of [a, b]) this.checkDefined(operand, location);
  }

  kink(a: Scalar, b: Scalar, location: number): void {
    if (this.isWatching && mayCross(a, b)) this.algebra.kink(this.locations[location]!, a, b);
  }

  /** The plain value of a number that is about to be rounded on the grid `offset + k`. */
  round(a: Scalar, offset: number, location: number): number {
    if (this.isWatching && a instanceof Tracked && Number.isFinite(a.value))
      this.algebra.round(this.locations[location]!, a, offset);
    return numberOf(a);
  }

  /** A test of NaN hides a branch at the edge of a function's domain, as in `Number.isNaN(Math.sqrt(x))`. */
  checkDefined(value: unknown, location: number): void {
    if (value instanceof Tracked && Number.isNaN(value.value))
      this.refuse("a number that moves with a parameter is NaN, and is tested", location);
  }

  /** `where` is a location, or an earlier refusal whose place is meant. */
  refuse(reason: string, where: number | NotCompilable = this.at): never {
    const place = () => (typeof where === "number" ? (this.locations[where]?.place() ?? "the model") : where.place);
    this.refusal ??= new NotCompilable(reason, place);
    throw this.refusal;
  }

  /**
   * Throws a refusal for an error that the rewriting may have caused: a tracked number reached native code, a frozen
   * copy was written to, or the larger frames filled the stack. If the model is at fault, replay meets the error again.
   */
  rethrowRefusal(thrown: unknown): void {
    if (thrown instanceof NotCompilable) throw thrown;
    if (thrown instanceof RangeError && /call stack/.test(thrown.message))
      this.refuse("the calls are nested too deeply");
    if (!(thrown instanceof TypeError)) return;
    if (/read only|not extensible|only a getter|Cannot (delete|add|remove)/.test(thrown.message)) this.refuseChange();
    this.refuse(thrown.message.includes("$$") ? "a value is used in a way that is not followed" : thrown.message);
  }

  refuseChange(): never {
    return this.refuse("the model changes an object that lies outside it");
  }
}

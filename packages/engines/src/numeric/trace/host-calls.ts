import { checkArguments, EndlessCall, type Law, MOST_KEPT_DRAWS, type RandomSource } from "@monro/simulation";
import { NotCompilable } from "../../engine.ts";
import type { SourceLocation } from "../../general/algebra.ts";
import type { Operation } from "../../source/math-operations.ts";
import { PLAIN, type Recorder } from "../../trace/recorder.ts";
import { ADD, DIVIDE, type ForkKind, MULTIPLY, SUBTRACT } from "../../trace/tape.ts";
import type { HostFunction } from "../ir/expression.ts";
import type { JumpSite } from "../ir/statement.ts";

/** A node as compiled code holds it: one more than its number, so that fresh memory is plain. */
export const tagOf = (node: number): number => node - PLAIN;
export const nodeOf = (tag: number): number => (tag | 0) + PLAIN;

/**
 * The functions by which compiled code writes on the tape, and gets its draws. An operand is two arguments, its tag and
 * its value. Those with a location take its number first. Each gives the tag of its result, if it has one.
 */
export class HostCalls {
  /** The source of the traced calls. */
  random!: RandomSource;
  /** The draws of the present call. */
  draws = 0;
  readonly #recorder: Recorder;
  readonly #locations: SourceLocation[] = [];
  readonly #numbers = new Map<unknown, number>();
  readonly #operations = new Map<Operation, HostFunction>();
  #latestDraw = PLAIN;

  constructor(recorder: Recorder, modelPlace: () => string) {
    this.#recorder = recorder;
    this.#locations.push({ index: 0, place: modelPlace, text: "a test that the compiler added" });
  }

  /** The number of a site's location. The copies that unrolling and inlining make of one place share it. */
  locate(site: JumpSite | undefined): number {
    if (site === undefined) return 0;
    if (!this.#numbers.has(site.node)) {
      const index = this.#locations.length;
      this.#numbers.set(site.node, index);
      this.#locations.push({
        index,
        place: () => site.describe().place,
        get text() {
          return site.describe().text;
        },
      });
    }
    return this.#numbers.get(site.node)!;
  }

  readonly add: HostFunction = (aTag, a, bTag, b) => this.#operate(ADD, aTag, a, bTag, b, a + b);
  readonly subtract: HostFunction = (aTag, a, bTag, b) => this.#operate(SUBTRACT, aTag, a, bTag, b, a - b);
  readonly multiply: HostFunction = (aTag, a, bTag, b) => this.#operate(MULTIPLY, aTag, a, bTag, b, a * b);
  readonly divide: HostFunction = (aTag, a, bTag, b) => this.#operate(DIVIDE, aTag, a, bTag, b, a / b);

  apply(operation: Operation): HostFunction {
    if (!this.#operations.has(operation)) {
      const code = this.#recorder.tape.codeOf(operation);
      this.#operations.set(operation, (aTag, a, bTag, b) =>
        this.#operate(code, aTag, a, bTag, b, operation.apply(a, b)),
      );
    }
    return this.#operations.get(operation)!;
  }

  readonly compare: HostFunction = (at, aTag, a, bTag, b) => this.#fork(at, "comparison", aTag, a, bTag, b);
  readonly kink: HostFunction = (at, aTag, a, bTag, b) => this.#fork(at, "kink", aTag, a, bTag, b);

  // At a tie the operand on the tape wins, which is right for a parameter at its bound.
  readonly max: HostFunction = (at, aTag, a, bTag, b) => {
    this.#fork(at, "kink", aTag, a, bTag, b);
    return a > b || (a === b && aTag > 0) ? aTag : bTag;
  };

  readonly min: HostFunction = (at, aTag, a, bTag, b) => {
    this.#fork(at, "kink", aTag, a, bTag, b);
    return a < b || (a === b && aTag > 0) ? aTag : bTag;
  };

  readonly abs: HostFunction = (at, tag, value) => {
    this.#fork(at, "kink", tag, value, 0, 0);
    return value < 0 ? this.multiply(tag, value, 0, -1) : tag;
  };

  readonly round: HostFunction = (at, tag, value, _, offset) => {
    this.#recorder.round(this.#locations[at]!, nodeOf(tag), value, offset);
    return 0;
  };

  readonly roundQuotient: HostFunction = (at, aTag, a, bTag, b) =>
    this.round(at, this.divide(aTag, a, bTag, b), a / b, 0, 0);

  readonly refuse: HostFunction = (at) => {
    throw new NotCompilable("a number that moves is used in a way that cannot be traced", this.#locations[at]!.place);
  };

  /** The tag of the draw that was just made. */
  readonly drawn: HostFunction = () => tagOf(this.#latestDraw);

  /** Makes a draw, from its arguments alone in a replay. In a traced call their tags follow them. */
  drawer(site: JumpSite, stream: string, law: Law, arity: number): { traced: HostFunction; replayed: HostFunction } {
    const recorder = this.#recorder;
    const at = this.locate(site);
    const location = this.#locations[at]!;
    const args = new Array<number>(arity).fill(Number.NaN);
    const nodes = new Array<number>(arity).fill(PLAIN);
    let isChecked = false;
    const take = (position: number, value: number): void => {
      isChecked &&= args[position] === value;
      args[position] = value;
    };
    const check = (): void => {
      if (++this.draws > MOST_KEPT_DRAWS) throw new EndlessCall(MOST_KEPT_DRAWS);
      if (!isChecked) checkArguments(law, args);
      isChecked = true;
    };
    const replay = (): number => {
      check();
      return recorder.replay!.draw(location, stream, law, args);
    };
    const traced: HostFunction = (...given) => {
      for (let position = 0; position < arity; position++) {
        take(position, given[position]!);
        nodes[position] = nodeOf(given[arity + position]!);
        if (nodes[position] !== PLAIN && position < (law.wholeArguments ?? 0)) this.refuse(at);
      }
      check();
      const draw = recorder.draw(location, stream ? this.random.stream(stream) : this.random, law, args, nodes);
      this.#latestDraw = draw.node;
      return draw.value;
    };
    const ofAny: HostFunction = (...given) => {
      for (let position = 0; position < arity; position++) take(position, given[position]!);
      return replay();
    };
    // Replays make most of the draws, and a list of arguments would be allocated for each.
    const ofOne: HostFunction = (a) => {
      take(0, a);
      return replay();
    };
    const ofTwo: HostFunction = (a, b) => {
      take(1, b);
      return ofOne(a);
    };
    const replayed = [ofOne, ofTwo][arity - 1] ?? ofAny;
    return { traced, replayed };
  }

  #operate(code: number, aTag: number, a: number, bTag: number, b: number, result: number): number {
    return tagOf(this.#recorder.operate(code, nodeOf(aTag), a, nodeOf(bTag), b, result));
  }

  #fork(at: number, kind: ForkKind, aTag: number, a: number, bTag: number, b: number): number {
    // A test of NaN hides a branch at the edge of a function's domain.
    if ((aTag > 0 && Number.isNaN(a)) || (bTag > 0 && Number.isNaN(b))) this.refuse(at);
    this.#recorder.compare(this.#locations[at]!, kind, nodeOf(aTag), a, nodeOf(bTag), b);
    return 0;
  }
}

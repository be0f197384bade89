import { type Discontinuity, keyOfDiscontinuity } from "../../engine.ts";
import { codeOf, type Program } from "../ir/program.ts";
import { forEachStatement } from "../ir/statement.ts";
import { deadCodeRemover } from "../passes/dead-code.ts";

/** Tells which of a program's discontinuities have no effect on some of its outputs, by slicing it for those (Weiser 1981). */
export class Reach {
  readonly #program: Program;
  readonly #slices = new Map<string, Set<string>>();

  constructor(program: Program) {
    this.#program = program;
  }

  /** False for one that the program does not have, which another engine must have met. */
  spares(discontinuity: Discontinuity, outputs: readonly number[]): boolean {
    const key = keyOfDiscontinuity(discontinuity);
    return this.#slice([...this.#program.outputs.keys()]).has(key) && !this.#slice(outputs).has(key);
  }

  #slice(outputs: readonly number[]): Set<string> {
    const known = this.#slices.get(outputs.join());
    if (known) return known;
    const code = codeOf(this.#program);
    const results = outputs.map((output) => this.#program.outputs[output]!);
    const keys = new Set<string>();
    forEachStatement(deadCodeRemover(code, results)(code), (statement) => {
      if ("site" in statement && statement.site) keys.add(keyOfDiscontinuity(statement.site.describe()));
    });
    this.#slices.set(outputs.join(), keys);
    return keys;
  }
}

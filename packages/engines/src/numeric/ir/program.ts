import type { Variable } from "./expression.ts";
import type { Statement } from "./statement.ts";

/** A model as straight numeric code: no functions, and objects only as columns of numbers. */
export interface Program {
  /** Computes what depends on theta alone. */
  readonly prepare: Statement[];
  /** Sets up a chain. It is empty for `simulate`. */
  readonly initial: Statement[];
  /** One call of `simulate` or `step`. It adds to the totals below. */
  readonly call: Statement[];
  readonly theta: readonly Variable[];
  readonly outputs: readonly Variable[];
  /** Only its derivative has a meaning. */
  readonly score: Variable;
  readonly regenerations: Variable;
  /** The watched numbers of the state, as the latest call left them. */
  readonly watched: readonly Variable[];
}

export function codeOf(program: Program): Statement[] {
  return [...program.prepare, ...program.initial, ...program.call];
}

export function mapCode(program: Program, map: (body: Statement[]) => Statement[]): Program {
  return { ...program, prepare: map(program.prepare), initial: map(program.initial), call: map(program.call) };
}

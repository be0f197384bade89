import { type HostFunction, operation, slot, type Variable } from "../ir/expression.ts";
import {
  assign,
  bodiesOf,
  forEachStatement,
  mapBodies,
  type Statement,
  type VariateForm,
  when,
} from "../ir/statement.ts";

/** The most variates that the program asks to have ready at once. */
export const LONGEST_RESERVATION = 128;

/** How a program reads one stream: from the heap at `cursor`, up to `limit`. */
export interface Tap {
  readonly cursor: Variable;
  readonly limit: Variable;
  /** How far from the cursor each form of a variate lies. */
  readonly offsets: ReadonlyMap<VariateForm, number>;
  /** Differs from one call of the model to the next. */
  readonly call: Variable;
  /** Given the cursor, the limit, a count and `call`, has that many ready before `refilledLimit`. Gives the new cursor. */
  readonly refill: HostFunction;
  readonly refilledLimit: number;
}

/** The forms in which some code draws from each stream. */
export function streamsIn(code: readonly Statement[]): Map<string, Set<VariateForm>> {
  const streams = new Map<string, Set<VariateForm>>();
  forEachStatement(code, (statement) => {
    if (statement.kind === "variate")
      streams.set(statement.stream, (streams.get(statement.stream) ?? new Set()).add(statement.form));
  });
  return streams;
}

/** The most that any path through some code draws from a stream; infinite if it draws in a loop. */
export function mostDraws(code: readonly Statement[], stream: string): number {
  let count = 0;
  for (const statement of code) {
    if (statement.kind === "assign") continue;
    if (statement.kind === "variate" && statement.stream === stream && !statement.repeats) count++;
    const within = bodiesOf(statement).reduce((most, body) => Math.max(most, mostDraws(body, stream)), 0);
    count += statement.kind === "loop" && within > 0 ? Infinity : within;
    if (count === Infinity) break;
  }
  return count;
}

/** Turns the variates of one stream into reads of the heap, with one check for each run of them rather than each one. */
export function readVariates(code: readonly Statement[], stream: string, tap: Tap): Statement[] {
  const { cursor, limit } = tap;
  const result: Statement[] = [];
  let reservation: { readonly position: number; count: number } | undefined;
  const close = () => {
    if (reservation === undefined) return;
    const { position, count } = reservation;
    const refill: Statement = {
      kind: "effect",
      target: cursor,
      callee: tap.refill,
      args: [cursor, limit, count, tap.call],
    };
    const isShort = operation("lessInts", limit, operation("addInts", cursor, count));
    const body = reads(result.splice(position), stream, tap);
    result.push(when(isShort, [refill, assign(limit, tap.refilledLimit)]), ...body);
    reservation = undefined;
  };
  for (const statement of code) {
    const count = mostDraws([statement], stream);
    if (count + (reservation?.count ?? 0) > LONGEST_RESERVATION) close();
    if (count > LONGEST_RESERVATION) result.push(mapBodies(statement, (body) => readVariates(body, stream, tap)));
    else {
      if (count > 0) reservation ??= { position: result.length, count: 0 };
      if (reservation) reservation.count += count;
      result.push(statement);
    }
  }
  close();
  return result;
}

/** The cursor moves only where the path forks, not at each variate. */
function reads(code: readonly Statement[], stream: string, tap: Tap): Statement[] {
  const result: Statement[] = [];
  let ahead = 0;
  const catchUp = () => {
    if (ahead > 0) result.push(assign(tap.cursor, operation("addInts", tap.cursor, ahead)));
    ahead = 0;
  };
  for (const statement of code) {
    if (statement.kind === "variate" && statement.stream === stream) {
      if (!statement.repeats) ahead++;
      result.push(assign(statement.target, slot(tap.cursor, tap.offsets.get(statement.form)! + ahead - 1)));
      continue;
    }
    if (statement.kind === "exit" || bodiesOf(statement).length > 0) catchUp();
    result.push(mapBodies(statement, (body) => reads(body, stream, tap)));
  }
  catchUp();
  return result;
}

import { type Expression, type HostFunction, operation, slot, Variable } from "../ir/expression.ts";
import { allocate, type Struct } from "../ir/heap.ts";
import { Lifetimes } from "../ir/lifetimes.ts";
import { assign, bodiesOf, type Effect, mapBodies, type Statement, when } from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";

/** How a program gets memory: it takes from `next` up to `limit`, and then asks for more. */
export interface Allocator {
  readonly next: Variable;
  readonly limit: Variable;
  /** Given a size, finds a free run that is as long, writes its end to `limitAt`, and gives its start. */
  readonly refill: HostFunction;
  /** Frees what cannot be reached from the given number of addresses at `rootsAt`. It is due once `dueAt` holds 1. */
  readonly collect: HostFunction;
  readonly limitAt: number;
  readonly dueAt: number;
  readonly rootsAt: number;
  /** The room that a header takes. */
  readonly headerSize: number;
  /** The float before an object of this kind and size. */
  headerOf(struct: Struct, size: Expression): Expression;
}

function isAllocation(statement: Statement): statement is Effect {
  return statement.kind === "effect" && statement.callee === allocate;
}

/** The variables of some code that may hold an address. */
export function addressesIn(code: readonly Statement[]): Variable[] {
  return [...new Usage(code).variables()].filter(({ isAddress }) => isAddress);
}

/**
 * Writes out each allocation, and begins each loop that makes objects with a safe point, where garbage is collected
 * if that is due. `lasting` holds the addresses that outlive a run of the routine.
 */
export function expandAllocations(code: Statement[], lasting: readonly Variable[], allocator: Allocator): Statement[] {
  const lifetimes = new Lifetimes(code, ({ isAddress }) => isAddress);
  // An array that grows has a size that varies. It leaves no more garbage than its own size, so that can wait.
  const makesObjects = (statement: Statement): boolean =>
    (isAllocation(statement) && typeof statement.args[1] === "number") ||
    bodiesOf(statement).some((body) => body.some(makesObjects));
  const visit = (body: Statement[]): Statement[] =>
    body.flatMap((statement) => {
      if (isAllocation(statement)) return bump(statement, allocator);
      const result = mapBodies(statement, visit);
      if (result.kind !== "loop" || !makesObjects(statement)) return [result];
      const roots = new Set([...lasting, ...lifetimes.across(statement)]);
      return [{ ...result, body: [safePoint([...roots], allocator), ...result.body] }];
    });
  return visit(code);
}

function bump({ target, args: [struct, count] }: Effect, allocator: Allocator): Statement[] {
  const { next, limit, refill, limitAt, headerSize } = allocator;
  const size = new Variable("int");
  const refilling: Statement[] = [
    { kind: "effect", target: next, callee: refill, args: [size] },
    assign(limit, operation("toInt", slot(0, limitAt))),
  ];
  return [
    assign(size, operation("addInts", operation("multiplyInts", struct!, count!), headerSize)),
    when(operation("lessInts", limit, operation("addInts", next, size)), refilling),
    assign(slot(next), allocator.headerOf(struct as Struct, size)),
    assign(target, operation("addInts", next, headerSize)),
    assign(next, operation("addInts", next, size)),
  ];
}

function safePoint(roots: readonly Variable[], { next, limit, collect, dueAt, rootsAt }: Allocator): Statement {
  return when(operation("less", 0, slot(0, dueAt)), [
    ...roots.map((root, i) => assign(slot(0, rootsAt + i), root.type === "int" ? operation("toFloat", root) : root)),
    { kind: "effect", target: next, callee: collect, args: [roots.length] },
    assign(limit, 0),
  ]);
}

import { type HostFunction, type Operand, Table, Variable } from "./expression.ts";
import type { Effect } from "./statement.ts";

/**
 * A kind of object in the heap. As an int it is the size of one such object, which only the layout knows, since each
 * derivative adds a column.
 */
export class Struct extends Variable {
  constructor() {
    super("int", true);
  }
}

/**
 * One number of every object of a kind. Its index is the object's address. The one member stands in for all those
 * numbers, so that the passes can treat it like any other table.
 */
export class Column extends Table {
  readonly struct: Struct;
  /** Adjoints outlive their objects, so they keep to addresses that no value ever has. */
  readonly isAdjoint: boolean;

  constructor(struct: Struct, standIn = new Variable(), isAdjoint = false) {
    super([standIn]);
    this.struct = struct;
    this.isAdjoint = isAdjoint;
  }

  get holdsAddresses(): boolean {
    return this.variables[0]!.isAddress;
  }
}

/** A variable that keeps an object alive. It holds 0 where there is none. */
export function addressVariable(type: Variable["type"]): Variable {
  return Object.assign(new Variable(type), { isAddress: true });
}

/** Marks an allocation. A machine puts its own code in the place of such an effect. */
export const allocate: HostFunction = () => {
  throw new TypeError("An allocation was left without a heap.");
};

/** Sets `target` to the address of `count` objects in a row, all of whose numbers are 0. */
export function allocation(target: Variable, struct: Struct, count: Operand): Effect {
  return { kind: "effect", target, callee: allocate, args: [struct, count] };
}

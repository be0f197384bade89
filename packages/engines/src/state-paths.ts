/** The keys that lead from a chain's state to one of its numbers, such as `["wear", 2]` or `["queue", "length"]`. */
export type StatePath = readonly (string | number)[];

/** Reads the number at the end of each path into `into[at…]`. Where a path leads nowhere, that is 0. */
export function readState(state: unknown, paths: readonly StatePath[], into: Float64Array, at: number): void {
  for (let index = 0; index < paths.length; index++) {
    const path = paths[index]!;
    let value = state;
    for (let depth = 0; depth < path.length; depth++) value = (value as Record<string, unknown> | null)?.[path[depth]!];
    // A number that carries a derivative is a record of its own.
    const number = typeof value === "object" ? (value as { value?: unknown } | null)?.value : value;
    into[at + index] = Number(number) || 0;
  }
}

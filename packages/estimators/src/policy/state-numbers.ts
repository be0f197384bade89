import { ModelCopy, type StatePath } from "@monro/engines";
import type { Job, Tally } from "../job.ts";
import type { Kernel } from "../method.ts";

/** More numbers than this would cost a value function more than the steps that it serves. */
const MOST_NUMBERS = 40;
/** Bounds on the walk through one state, which may hold large tables or point back to itself. */
const [MOST_VISITS, DEEPEST] = [2000, 4];

/** The numbers and booleans in a state, by the JSON of their paths. A list's length is among them. */
function numbersIn(state: unknown): Map<string, number> {
  const found = new Map<string, number>();
  const queue: [unknown, StatePath][] = [[state, []]];
  for (const [value, path] of queue) {
    if (typeof value === "number" || typeof value === "boolean") found.set(JSON.stringify(path), Number(value));
    if (typeof value !== "object" || value === null || path.length === DEEPEST) continue;
    const isList = Array.isArray(value) || ArrayBuffer.isView(value);
    const keys =
      value instanceof Map || value instanceof Set
        ? ["size"]
        : isList
          ? ["length", ...new Array(Math.min(MOST_VISITS, (value as unknown[]).length)).keys()]
          : Object.keys(value);
    for (const key of keys.slice(0, MOST_VISITS - queue.length))
      queue.push([(value as Record<string, unknown>)[key], [...path, key]]);
  }
  return found;
}

/** Whether a path leads into an item of a list whose length has changed, so that the item is not always the same one. */
function isQueued(path: StatePath, changed: ReadonlySet<string>): boolean {
  return path.some(
    (key, depth) => typeof key === "number" && changed.has(JSON.stringify([...path.slice(0, depth), "length"])),
  );
}

/** Follows a short chain, and notes the paths to the numbers that its state always has, those that changed first. */
export const stateNumbersKernel: Kernel<null, StatePath[]> = {
  name: "state-numbers",
  run(compiled, { theta, batch, first, work }): Tally<StatePath[]> {
    const copy = new ModelCopy(compiled, { theta, key: compiled.keyOf(batch), first });
    const changed = new Set<string>();
    let lasting: Map<string, number> | undefined;
    for (let step = 0; step < work; step++) {
      copy.read(copy.call());
      const numbers = numbersIn(copy.state);
      lasting ??= numbers;
      for (const [key, number] of lasting) {
        if (!Number.isFinite(numbers.get(key))) lasting.delete(key);
        else if (numbers.get(key) !== number) changed.add(key);
      }
    }
    const keys = [...lasting!.keys()].sort((a, b) => Number(changed.has(b)) - Number(changed.has(a)));
    // A list that has kept its items is taken to be of fixed length. An empty one may yet fill.
    const isFixedLength = (key: string): boolean =>
      key.endsWith('"length"]') && !changed.has(key) && lasting!.get(key)! > 0;
    const paths = keys
      .filter((key) => !isFixedLength(key))
      .map((key) => JSON.parse(key) as StatePath)
      .filter((path) => !isQueued(path, changed));
    return { work, operations: work, blocks: [], discontinuities: [], notes: paths.slice(0, MOST_NUMBERS) };
  },
};

export function stateNumbersJob(theta: readonly number[], batch: number, work: number): Job<null> {
  return { kernel: stateNumbersKernel.name, theta, batch, first: 0, work, detail: null };
}

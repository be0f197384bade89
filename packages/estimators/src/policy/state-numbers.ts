import { ModelCopy, readState, type StatePath } from "@monro/engines";
import type { Job, Tally } from "../job.ts";
import type { Kernel } from "../method.ts";

/** More numbers than this would cost a value function more than the steps that it serves. */
const MOST_NUMBERS = 40;
/** The whole state is walked at so many steps, which shows most lists that grow and shrink. */
const LOOKS = 64;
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

/** The paths to the numbers that the state has at each of the next steps. */
function lastingPaths(copy: ModelCopy, steps: number): StatePath[] {
  const changed = new Set<string>();
  let lasting: Map<string, number> | undefined;
  for (let step = 0; step < steps; step++) {
    copy.read(copy.call());
    const numbers = numbersIn(copy.state);
    lasting ??= numbers;
    for (const [key, number] of lasting) {
      if (!Number.isFinite(numbers.get(key))) lasting.delete(key);
      else if (numbers.get(key) !== number) changed.add(key);
    }
  }
  return [...lasting!.keys()].map((key) => JSON.parse(key) as StatePath).filter((path) => !isQueued(path, changed));
}

/**
 * Follows a chain, and notes the paths to those numbers of its state that both rise and fall. The others are constants,
 * clocks and counters, and a count of the cost would explain that cost away. Numbers that are still 0 follow, such as a
 * queue that only a better policy lets fill.
 */
export const stateNumbersKernel: Kernel<null, StatePath[]> = {
  name: "state-numbers",
  run(compiled, { theta, batch, first, work }): Tally<StatePath[]> {
    const copy = new ModelCopy(compiled, { theta, key: compiled.keyOf(batch), first });
    const lookedAt = Math.min(LOOKS, work);
    const paths = lastingPaths(copy, lookedAt);
    const [last, now] = [new Float64Array(paths.length), new Float64Array(paths.length)];
    const [rose, fell] = [new Uint8Array(paths.length), new Uint8Array(paths.length)];
    readState(copy.state, paths, last, 0);
    for (let step = lookedAt; step < work; step++) {
      copy.read(copy.call());
      readState(copy.state, paths, now, 0);
      for (let i = 0; i < now.length; i++) if (now[i] !== last[i]) (now[i]! > last[i]! ? rose : fell)[i] = 1;
      last.set(now);
    }
    const found = [
      ...paths.filter((_, i) => rose[i] && fell[i]),
      ...paths.filter((_, i) => !(rose[i] || fell[i] || last[i])),
    ];
    return { work, operations: work, blocks: [], discontinuities: [], notes: found.slice(0, MOST_NUMBERS) };
  },
};

export function stateNumbersJob(theta: readonly number[], batch: number, work: number): Job<null> {
  return { kernel: stateNumbersKernel.name, theta, batch, first: 0, work, detail: null };
}

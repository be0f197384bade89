import type { Figure } from "./figure.ts";
import type { Answer } from "./search-method.ts";
import type { Axis, Task } from "./task.ts";

const MOST_NAMED = 6;

export const shown = (value: number): string => String(Number(value.toPrecision(4)));

export function listed(items: readonly string[]): string {
  const more = items.length - MOST_NAMED;
  return more > 0 ? `${items.slice(0, MOST_NAMED).join(", ")} and ${more} more` : items.join(", ");
}

/** The labels of the free coordinates that pass a test, as one phrase; empty if there are none. */
export function where(
  { answer, task }: { readonly answer: Answer; readonly task: Task },
  test: (figure: Figure, axis: Axis, i: number) => boolean,
): string {
  return listed(
    answer.point.flatMap((figure, i) => (test(figure, task.coordinates[i]!, i) ? [task.coordinates[i]!.label] : [])),
  );
}

/** An answer's place, as in "x = 1, y = 2". */
export function described({ theta, point }: Answer, task: Task): string {
  const axes = task.coordinates.slice(0, point.length);
  return listed(axes.map(({ label, choices }, i) => `${label} = ${choices?.[theta[i]!] ?? shown(theta[i]!)}`));
}

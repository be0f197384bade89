/** Named sums. Those of separate jobs and batches add up. */
export type Counts<Name extends string> = Record<Name, number>;

export function noCounts<Name extends string>(names: readonly Name[]): Counts<Name> {
  const counts = {} as Counts<Name>;
  for (const name of names) counts[name] = 0;
  return counts;
}

/** `first` + `weight` × `second` */
export function addCounts<Name extends string>(first: Counts<Name>, second: Counts<Name>, weight = 1): Counts<Name> {
  const sum = { ...first };
  for (const name in sum) sum[name] = first[name] + weight * second[name];
  return sum;
}

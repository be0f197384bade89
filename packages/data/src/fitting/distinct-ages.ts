/** The different values of `ages` in the rows that pass a test, in rising order. A typed array's `filter` is far slower. */
export function distinctAges(ages: Float64Array, isWanted: (row: number) => boolean): Float64Array {
  const kept = new Float64Array(ages.length);
  let [count, distinct] = [0, 0];
  for (let row = 0; row < ages.length; row++) if (isWanted(row)) kept[count++] = ages[row]!;
  for (const age of kept.subarray(0, count).sort())
    if (distinct === 0 || age !== kept[distinct - 1]) kept[distinct++] = age;
  return kept.slice(0, distinct);
}

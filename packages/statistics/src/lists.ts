/** So many whole numbers in a row, from `from` up. */
export function range(from: number, length: number): number[] {
  return Array.from({ length }, (_, index) => from + index);
}

export function sum(numbers: readonly number[]): number {
  let total = 0;
  for (const number of numbers) total += number;
  return total;
}

export function average(numbers: readonly number[]): number {
  return sum(numbers) / numbers.length;
}

// Generated tables of lifetimes and of requests.

/** Multiples of an irrational number fill (0, 1) evenly, which is random enough here. */
function exponentials(count: number, irrational: number): number[] {
  return Array.from({ length: count }, (_, index) => -Math.log(((index + 1) * irrational) % 1));
}

const lifetimes = exponentials(200, Math.SQRT2).map((draw) => 100 * draw ** (1 / 3));
export const lifetimesCsv = ["time,event", ...lifetimes.map((life) => (life < 100 ? `${life},1` : "100,0"))].join("\n");

const durations = exponentials(1000, Math.PI);
let arrival = 0;
const requests = exponentials(1000, Math.SQRT2).map((gap, index) => {
  arrival += gap;
  return `${arrival},${durations[index]}`;
});
export const requestsCsv = ["arrival,duration", ...requests].join("\n");

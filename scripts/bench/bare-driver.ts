// The cost of one iteration of robbinsMonro, with an estimator that costs next to nothing.
import { harmonic, robbinsMonro } from "monro/optimizer";
import { lastValueFrom, map, take } from "rxjs";
import { printTable, printTarget } from "./support/report.ts";
import { race, secondsOf } from "./support/timing.ts";

const iterations = 2_000_000;
const estimator = map(({ x }: { x: number }) => ({ gradient: { x: 2 * (x - 3) } }));

function nanosecondsWith(gain: ReturnType<typeof harmonic> | undefined) {
  const iterates = robbinsMonro(estimator, { start: { x: 1 }, bounds: { x: [0, 10] }, gain });
  return async () =>
    (1e9 * (await secondsOf(() => lastValueFrom(iterates.pipe(take(iterations))), "cpu"))) / iterations;
}

const times = await race({ harmonic: nanosecondsWith(harmonic(0.1)), automatic: nanosecondsWith(undefined) }, 3);
printTable(
  "robbinsMonro, one parameter",
  Object.entries(times).map(([gain, time]) => ({ gain, "ns an iteration": time })),
);
printTarget("ns an iteration with the harmonic gain", times.harmonic, { atMost: 250 });

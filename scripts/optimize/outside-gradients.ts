// Gradients from an asynchronous source, with no model at all. Any RxJS operator from parameters to { gradient } serves.
import { setTimeout } from "node:timers/promises";
import { robbinsMonro } from "monro/optimizer";
import { concatMap, lastValueFrom, take, tap } from "rxjs";

/** Stands for a rig or a remote service. It measures, with noise, the slope of a loss that is least at 180 degrees. */
async function measureSlope(temperature: number): Promise<number> {
  await setTimeout(1);
  return 0.02 * (temperature - 180) + (Math.random() - 0.5);
}

const estimator = concatMap(async ({ temperature }: { temperature: number }) => ({
  gradient: { temperature: await measureSlope(temperature) },
}));

const iterates = robbinsMonro(estimator, { start: { temperature: 40 }, bounds: { temperature: [20, 400] } });
await lastValueFrom(
  iterates.pipe(
    take(1000),
    tap(({ n, average }) => n % 200 === 0 && console.log(`after ${n} measurements`, average)),
  ),
);

// Prints the time of a step of tune, and the memory, for a network with so many units in each layer.
import { tune } from "monro";
import { shopWith } from "./larger.ts";

/** The work of a step in the first stage, in which two descents take 200 periods each. */
const STEP = 400;
/** The steps that are timed, after some that let the code warm up. */
const [FIRST, LAST] = [20_000, 44_000];

const before = process.memoryUsage().rss;
const stop = new AbortController();
const marks: { work: number; seconds: number }[] = [];
const { optimum } = await tune(shopWith(Number(process.argv[2])), {
  threads: 1,
  signal: stop.signal,
  onProgress({ work }) {
    if (work >= FIRST && !stop.signal.aborted) marks.push({ work, seconds: process.cpuUsage().user / 1e6 });
    if (work >= LAST) stop.abort();
  },
});
const [first, last] = [marks[0]!, marks.at(-1)!];
console.log(
  JSON.stringify({
    parameters: Object.values(optimum).flat().length,
    "ms a step": (1e3 * STEP * (last.seconds - first.seconds)) / (last.work - first.work),
    "MB more": (1e3 * process.resourceUsage().maxRSS - before) / 1e6,
  }),
);

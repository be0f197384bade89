/** What each thread of the pool runs: it loads the model once, and then answers batches. */
import { parentPort } from "node:worker_threads";
import type { Setup } from "@monro/estimators";
import { MonroError } from "@monro/simulation";
import { workerData } from "piscina";
import { toExactJson } from "../exact-json.ts";
import { failureOf, type Reply, runBatch } from "../executor/batch.ts";
import { identify } from "../fingerprint/identify.ts";
import { loadModel } from "../loading/load-model.ts";
import type { Task, ThreadData } from "./thread-pool.ts";

const { url, fingerprint } = workerData as ThreadData;
let loading: Promise<unknown> | undefined;

async function loadSameModel(): Promise<unknown> {
  const model = await loadModel(new URL(url));
  if ((await identify(model)).exact === fingerprint) return model;
  throw new MonroError(
    "input",
    "The model differs each time that it is loaded, so threads cannot share its work. Its file has changed, or it " +
      "builds data from Math.random or the clock. Make that data repeatable, or use --threads 1.",
  );
}

const setups = new Map<string, Setup>();
const MOST_SETUPS = 32;

/** The model is compiled once for each setup object, and every batch brings a new copy of its own. */
function known(setup: Setup): Setup {
  const text = toExactJson(setup);
  if (!setups.has(text)) {
    if (setups.size === MOST_SETUPS) setups.clear();
    setups.set(text, setup);
  }
  return setups.get(text)!;
}

/** A thread's output is passed on piece by piece, and would be lost if the run ended with this reply. */
function flushOutput(): Promise<unknown> {
  const busy = [process.stdout, process.stderr].filter((stream) => stream.writableLength > 0);
  return Promise.all(busy.map((stream) => new Promise((resolve) => stream.write("", resolve))));
}

export default async function answer({ number, batch }: Task): Promise<Reply> {
  try {
    loading ??= loadSameModel();
    const model = await loading;
    if (batch === undefined) return { tallies: [], milliseconds: 0 };
    if (batch.timeout !== undefined) parentPort!.postMessage({ begun: number });
    return await runBatch(model, { ...batch, setup: known(batch.setup) });
  } catch (error) {
    return failureOf(error);
  } finally {
    await flushOutput();
  }
}

/** What the thread of `askOnThread` runs. */
import { parentPort, workerData } from "node:worker_threads";
import { MonroError } from "@monro/simulation";
import type { ThreadNews } from "./ask-on-thread.ts";
import { askLibrary } from "./question.ts";

/** In milliseconds. A search may finish thousands of jobs a second, and a message costs as much as a small one. */
const PROGRESS_INTERVAL = 50;

const tell = (news: ThreadNews): void => parentPort!.postMessage(news);
const interruption = new AbortController();
parentPort!.once("message", () => interruption.abort());
// So that the thread ends, and does not wait for ever, once nothing is left that could settle a model's promise.
parentPort!.unref();

try {
  let toldAt = -Infinity;
  const onProgress = (progress: { work: number; budget: number }): void => {
    if (performance.now() < toldAt + PROGRESS_INTERVAL) return;
    toldAt = performance.now();
    tell({ progress });
  };
  tell({ result: await askLibrary(workerData, { signal: interruption.signal, onProgress }) });
} catch (error) {
  if (!(error instanceof MonroError)) throw error;
  tell({ code: error.code, message: error.message });
}
process.exit();

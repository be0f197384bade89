import { finished } from "node:stream/promises";
import { setTimeout as delay } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { MonroError } from "@monro/simulation";
import type { Progress } from "@monro/studies";
import type { Controls, Question } from "./question.ts";

export type ThreadNews =
  | { readonly progress: Progress }
  | { readonly result: unknown }
  | { readonly code: MonroError["code"]; readonly message: string };

/** Node's status for a thread that has nothing left to do but an `await`. */
const STUCK_AT_AWAIT = 13;

/**
 * Answers a question about a user's model on a thread of its own. There the model can print, exit or loop for ever, and
 * standard output still holds the result alone, and Ctrl-C still works.
 */
export async function askOnThread(question: Question, { signal, onProgress }: Controls): Promise<unknown> {
  const thread = new Worker(new URL("./model-thread.js", import.meta.url), { workerData: question, stdout: true });
  thread.stdout.pipe(process.stderr);
  signal?.addEventListener("abort", () => thread.postMessage("interrupt"));
  const outputEnded = Promise.all([finished(thread.stdout), finished(thread.stderr)]);
  try {
    return await new Promise((resolve, reject) => {
      thread.on("message", (news: ThreadNews) => {
        if ("progress" in news) onProgress?.(news.progress);
        else if ("result" in news) resolve(news.result);
        else reject(new MonroError(news.code, news.message));
      });
      thread.on("error", reject);
      thread.on("exit", (status) => {
        const cause =
          status === STUCK_AT_AWAIT ? "waits for a promise that never settles" : `called process.exit(${status})`;
        reject(new MonroError("run", `The model ${cause}.`));
      });
    });
  } finally {
    await Promise.race([outputEnded, delay(1000)]);
  }
}

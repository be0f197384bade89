import { randomUUID } from "node:crypto";
import { once, setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { setTimeout as delay } from "node:timers/promises";
import { MonroError, openProblem } from "@monro/simulation";
import type { Worker } from "bullmq";
import { failureOf, type WorkerPool } from "../executor/batch.ts";
import { fingerprintOf } from "../fingerprint/fingerprint.ts";
import { loadModel } from "../loading/load-model.ts";
import { openThreads } from "../threads/thread-pool.ts";
import { version } from "../version.ts";
import { bullmq } from "./libraries.ts";
import { ignore, Link, PATIENCE, patienceInCalls } from "./link.ts";
import { batchSchema, CALL_INTERVAL, type Call, callSchema, readMessage } from "./protocol.ts";

export interface ServeOptions {
  readonly url: URL;
  readonly redis: string;
  /** Default: one for each core. */
  readonly threads?: number | undefined;
  /** Serving ends when it aborts. */
  readonly signal: AbortSignal;
  /** Is told, in a sentence, what the worker does. */
  tell(news: string): void;
}

interface Run {
  /** Absent for a run that was refused. */
  readonly consumer?: Worker<string>;
  readonly over: AbortController;
  missedCalls: number;
}

/** Lends this machine to every run of the same model on a Redis server. */
export async function serve({
  url,
  redis,
  threads = availableParallelism(),
  signal,
  tell,
}: ServeOptions): Promise<void> {
  const link = new Link(redis);
  let pool: WorkerPool | undefined;
  try {
    const model = await loadModel(url);
    openProblem(model, {});
    // The model runs on threads, so that this one can keep its locks however long a batch takes.
    pool = await openThreads(model, url, threads);
    for (let calls = 0; !link.isUp && !signal.aborted; calls += 1 / 10) {
      if (link.isDenied || calls >= patienceInCalls) throw link.outage();
      await delay(CALL_INTERVAL / 10);
    }
    if (signal.aborted) return;
    const runs = new Runs(link, pool, fingerprintOf(model), tell);
    await link.listen(undefined, (text) => runs.hear(readMessage(callSchema, text)));
    tell(`Waiting for runs at ${link.name}, with ${threads} ${threads === 1 ? "thread" : "threads"}.`);
    const timer = setInterval(() => runs.keepWatch(), CALL_INTERVAL);
    if (!signal.aborted) await once(signal, "abort");
    clearInterval(timer);
    await Promise.race([runs.leaveAll(), delay(1000, undefined, { ref: false })]);
  } finally {
    link.close();
    await pool?.close();
  }
}

/** The runs that a worker has heard of. */
class Runs {
  private readonly worker = randomUUID();
  private readonly runs = new Map<string, Run>();
  private readonly link: Link;
  private readonly pool: WorkerPool;
  private readonly fingerprint: string;
  private readonly tell: ServeOptions["tell"];
  private wasUp = true;

  constructor(link: Link, pool: WorkerPool, fingerprint: string, tell: ServeOptions["tell"]) {
    this.link = link;
    this.pool = pool;
    this.fingerprint = fingerprint;
    this.tell = tell;
  }

  hear(call: Call | undefined): void {
    if (call === undefined) return;
    if (call.finished) return void this.leave(call.run, "is over").catch(ignore);
    const reason =
      call.monro !== version
        ? `its version of monro differs: the worker has ${version} and the run ${call.monro}`
        : call.model !== this.fingerprint
          ? "its model differs from the run's, in code, data or parameters"
          : undefined;
    if (!this.runs.has(call.run)) {
      const over = new AbortController();
      setMaxListeners(0, over.signal);
      this.runs.set(call.run, {
        over,
        missedCalls: 0,
        ...(reason ? {} : { consumer: this.consume(call.run, over.signal) }),
      });
      this.tell(reason ? `This worker refused run ${call.run}, as ${reason}.` : `Working for run ${call.run}.`);
    }
    this.runs.get(call.run)!.missedCalls = 0;
    const { worker, pool } = this;
    this.link
      .answer(call.run, reason ? { kind: "refused", reason } : { kind: "present", worker, lanes: pool.lanes })
      .catch(ignore);
  }

  keepWatch(): void {
    const { isUp, name } = this.link;
    if (isUp !== this.wasUp) this.tell(isUp ? `Redis at ${name} is back.` : `Lost Redis at ${name}; waiting for it.`);
    this.wasUp = isUp;
    if (!isUp) return;
    for (const [id, run] of this.runs) {
      // A run that was killed cannot remove its keys. One that was only busy calls again, and queues its batches anew.
      if (++run.missedCalls > patienceInCalls) this.leave(id, `has been silent for ${PATIENCE} s`).catch(ignore);
    }
  }

  leaveAll(): Promise<unknown> {
    return Promise.allSettled(Array.from(this.runs.keys(), (id) => this.leave(id)));
  }

  private consume(run: string, over: AbortSignal): Worker<string> {
    const malformed = failureOf(new MonroError("run", "A worker was sent a malformed batch."));
    const consumer = new bullmq.Worker<string>(
      run,
      async ({ id, data }) => {
        const batch = readMessage(batchSchema, data);
        const reply = batch === undefined || over.aborted ? malformed : await this.pool.send(batch, over);
        if (!over.aborted) await this.link.answer(run, { kind: "reply", batch: id!, reply });
      },
      {
        ...this.link.queueOptions,
        concurrency: this.pool.lanes,
        // The batch of a worker that was killed goes to another within three seconds, however often that happens.
        lockDuration: 2000,
        stalledInterval: 500,
        maxStalledCount: Number.MAX_SAFE_INTEGER,
        drainDelay: 1,
        runRetryDelay: 100,
      },
    );
    return consumer.on("error", ignore);
  }

  /** Without an `ending`, the run goes on with other workers. */
  private async leave(id: string, ending?: string): Promise<void> {
    const run = this.runs.get(id);
    this.runs.delete(id);
    if (run?.consumer === undefined) return;
    const closing = run.consumer.close();
    run.over.abort();
    await closing;
    if (ending !== undefined) {
      await this.link.removeKeys(id);
      this.tell(`Run ${id} ${ending}.`);
    }
    await this.link.answer(id, { kind: "left", worker: this.worker });
  }
}

import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { MonroError } from "@monro/simulation";
import type { Worker } from "bullmq";
import { errorOf, failureOf, type WorkerPool } from "../executor/batch.ts";
import { agree, type SeededResults, seededResults } from "../fingerprint/seeded-calls.ts";
import { version } from "../version.ts";
import { bullmq } from "./libraries.ts";
import { ignore, type Link, PATIENCE, patienceInCalls } from "./link.ts";
import { batchSchema, type Call, readMessage } from "./protocol.ts";

interface Run {
  /** Its latest call. */
  call: Call;
  /** This worker's results of the seeded calls, once it has them. */
  results?: SeededResults;
  /** Present once the run is accepted. */
  consumer?: Worker<string>;
  /** Why it was refused. */
  refusal?: string;
  readonly over: AbortController;
  missedCalls: number;
}

const FAILS = "its model fails on seeded calls that succeed elsewhere";
const DISAGREES =
  "its model differs from the run's on the same seeded calls: it reads other data, or takes randomness from outside `random`";

/** The runs that a worker has heard of. */
export class Runs {
  private readonly worker = randomUUID();
  private readonly runs = new Map<string, Run>();
  private readonly link: Link;
  private readonly pool: WorkerPool;
  private readonly fingerprint: string;
  private readonly tell: (news: string) => void;
  private wasUp = true;

  constructor(link: Link, pool: WorkerPool, fingerprint: string, tell: (news: string) => void) {
    this.link = link;
    this.pool = pool;
    this.fingerprint = fingerprint;
    this.tell = tell;
  }

  hear(call: Call | undefined): void {
    if (call === undefined) return;
    if (call.finished) return void this.leave(call.run, "is over").catch(ignore);
    const run = this.runs.get(call.run) ?? this.meet(call);
    run.call = call;
    run.missedCalls = 0;
    this.answer(run);
  }

  private meet(call: Call): Run {
    const run: Run = { call, over: new AbortController(), missedCalls: 0 };
    setMaxListeners(0, run.over.signal);
    this.runs.set(call.run, run);
    const { trial } = call;
    if (call.monro !== version)
      this.refuse(run, `its version of monro differs: the worker has ${version} and the run ${call.monro}`);
    else if (call.model !== this.fingerprint)
      this.refuse(run, "its model differs from the run's, in code, data, environment variables or parameters");
    else if (trial !== undefined) {
      const attempt = async () => {
        const reply = await this.pool.send(trial, run.over.signal);
        if ("failure" in reply) throw errorOf(reply);
        return reply.tallies;
      };
      seededResults(attempt).then((results) => {
        run.results = results;
        if (!run.over.signal.aborted) this.answer(run);
      }, ignore);
    }
    return run;
  }

  private refuse(run: Run, reason: string): void {
    run.refusal = reason;
    this.tell(`This worker refused run ${run.call.run}, as ${reason}.`);
  }

  /** Accepts or refuses a run once both sides have their seeded results, and tells it where the matter stands. */
  private answer(run: Run): void {
    const { run: id, trial, expected } = run.call;
    const { results } = run;
    const canDecide = trial === undefined || (expected !== undefined && results !== undefined);
    if (canDecide && run.refusal === undefined && run.consumer === undefined) {
      if (agree(expected ?? null, results ?? null)) {
        run.consumer = this.consume(id, run.over.signal);
        this.tell(`Working for run ${id}.`);
      } else this.refuse(run, results === null ? FAILS : DISAGREES);
    }
    const { worker, pool } = this;
    const reason = run.refusal;
    this.link
      .answer(id, reason ? { kind: "refused", reason } : { kind: "present", worker, lanes: pool.lanes, results })
      .catch(this.link.noteRefusal("a message"));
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
    return consumer.on("error", this.link.noteRefusal("to hand out batches"));
  }

  /** Without an `ending`, the run goes on with other workers. */
  private async leave(id: string, ending?: string): Promise<void> {
    const run = this.runs.get(id);
    this.runs.delete(id);
    if (run === undefined || run.refusal !== undefined) return;
    const closing = run.consumer?.close();
    run.over.abort();
    await closing;
    if (ending !== undefined) {
      await this.link.removeKeys(id);
      this.tell(`Run ${id} ${ending}.`);
    }
    await this.link.answer(id, { kind: "left", worker: this.worker });
  }
}

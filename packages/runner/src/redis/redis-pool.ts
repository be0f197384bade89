import { randomUUID } from "node:crypto";
import { setTimeout as delay } from "node:timers/promises";
import type { RunJobs } from "@monro/estimators";
import { MonroError } from "@monro/simulation";
import type { Queue } from "bullmq";
import { toExactJson } from "../exact-json.ts";
import { type Batch, failureOf, type Reply, type WorkerPool } from "../executor/batch.ts";
import type { ExecutorOptions } from "../executor/executor.ts";
import { fingerprintOf } from "../fingerprint/fingerprint.ts";
import { type SeededResults, seededResults, seededTrial } from "../fingerprint/seeded-calls.ts";
import { version } from "../version.ts";
import { ignore, Link, PATIENCE, patienceInCalls } from "./link.ts";
import { type Answer, answerSchema, CALL_INTERVAL, type Call, readMessage } from "./protocol.ts";

interface Pending {
  readonly text: string;
  readonly jobs: number;
  /** The number of the call before which it was last queued. */
  queuedAt: number;
  settle(reply: Reply): void;
}

/** A worker that has missed this many calls no longer counts among the lanes. */
const CALLS_TO_LAPSE = 4;

/** The milliseconds that each part of tidying up may take. */
const LONGEST_CLOSING = 1000;

/** The workers of one run, as its driver sees them. */
export class RedisPool implements WorkerPool {
  readonly leastBatch = 5;
  private readonly link: Link;
  private readonly identity: Omit<Call, "finished">;
  private readonly queue: Queue<string>;
  private readonly timer: NodeJS.Timeout;
  private readonly pending = new Map<string, Pending>();
  private readonly workers = new Map<string, { lanes: number; heardAt: number }>();
  private batches = 0;
  private calls = 0;
  private serverHeardAt = 0;
  private callsWithoutWorker = 0;
  private refusal: string | undefined;
  private finished = false;
  /** What workers must get from the seeded calls. Where they fail on this machine, the first worker's results stand in. */
  private expected: SeededResults | undefined;
  private failsHere = false;

  /** `runHere` makes the seeded calls. */
  constructor(options: ExecutorOptions, address: string, runHere: RunJobs) {
    const { model, timeout, signal } = options;
    const trial = seededTrial(model, options);
    this.identity = {
      run: randomUUID(),
      monro: version,
      model: fingerprintOf(model),
      trial: trial && { ...trial, timeout },
    };
    this.link = new Link(address);
    this.queue = this.link.openQueue(this.identity.run);
    this.timer = setInterval(() => this.keepWatch(), CALL_INTERVAL);
    const open = async () => {
      await this.link.opened(signal);
      await this.link.listen(this.identity.run, (text) => this.hear(readMessage(answerSchema, text)));
      this.call();
      if (trial === undefined) return;
      this.expected = (await seededResults(() => runHere(trial.setup, trial.jobs))) ?? undefined;
      this.failsHere = this.expected === undefined;
      this.call();
    };
    // `keepWatch` reports a link that does not open.
    open().catch(ignore);
  }

  get lanes(): number {
    return Math.max(
      1,
      Array.from(this.workers.values()).reduce((sum, { lanes }) => sum + lanes, 0),
    );
  }

  send(batch: Batch, signal: AbortSignal): Promise<Reply> {
    const id = `batch-${this.batches++}`;
    return new Promise((settle) => {
      this.pending.set(id, { text: toExactJson(batch), jobs: batch.jobs.length, queuedAt: this.calls, settle });
      signal.addEventListener("abort", () => this.pending.delete(id));
      this.enqueue(id);
    });
  }

  /** Workers are told first, since one that still polls the queue would bring its keys back. */
  async close(): Promise<void> {
    clearInterval(this.timer);
    this.finished = true;
    if (this.link.isUp) {
      this.call();
      const deadline = performance.now() + LONGEST_CLOSING;
      while (this.workers.size > 0 && performance.now() < deadline) await delay(5);
      await Promise.race([
        this.link.removeKeys(this.identity.run).catch(ignore),
        delay(LONGEST_CLOSING, undefined, { ref: false }),
      ]);
    }
    this.link.close();
  }

  private enqueue(id: string): void {
    const pending = this.pending.get(id)!;
    pending.queuedAt = this.calls;
    if (!this.link.isUp) pending.queuedAt = -Infinity;
    else
      this.queue
        .add("batch", pending.text, { jobId: id, removeOnComplete: true, removeOnFail: true })
        .catch(this.link.noteRefusal("a batch"));
  }

  private call(): void {
    this.link.call({ ...this.identity, expected: this.expected, finished: this.finished }).then(() => {
      this.serverHeardAt = this.calls;
      this.callsWithoutWorker++;
    }, this.link.noteRefusal("a message"));
    // BullMQ ignores a batch that it still holds, so this brings back just those that a restart of the server has lost.
    if (this.finished) return;
    for (const [id, { queuedAt }] of this.pending) if (this.calls - queuedAt >= 2) this.enqueue(id);
  }

  private keepWatch(): void {
    this.calls++;
    for (const [worker, { heardAt }] of this.workers)
      if (this.calls - heardAt > CALLS_TO_LAPSE) this.workers.delete(worker);
    if (this.link.isHopeless || this.calls - this.serverHeardAt >= patienceInCalls) this.fail(this.link.failure());
    else if (this.callsWithoutWorker >= patienceInCalls) this.fail(this.noWorker());
    if (this.link.isUp) this.call();
  }

  private hear(answer: Answer | undefined): void {
    if (answer?.kind === "refused") this.refusal = answer.reason;
    if (answer?.kind === "left") this.workers.delete(answer.worker);
    if (answer?.kind === "present") {
      this.workers.set(answer.worker, { lanes: answer.lanes, heardAt: this.calls });
      this.callsWithoutWorker = 0;
      if (this.failsHere && this.expected === undefined && answer.results !== undefined) {
        this.expected = answer.results;
        this.call();
      }
    }
    if (answer?.kind === "reply") {
      // A batch that was done twice counts once: the second reply finds nothing pending.
      const pending = this.pending.get(answer.batch);
      if (pending === undefined || ("tallies" in answer.reply && answer.reply.tallies.length !== pending.jobs)) return;
      this.pending.delete(answer.batch);
      pending.settle(answer.reply);
    }
  }

  private noWorker(): MonroError {
    const { name } = this.link;
    return new MonroError(
      "run",
      this.refusal === undefined
        ? `No worker has answered at ${name} for ${PATIENCE} s. Start \`monro worker <model> --redis URL\` on each machine.`
        : `No worker at ${name} takes this run. One refused it, as ${this.refusal}. Give the workers the same model files, data, environment variables and version of monro, and start them again.`,
    );
  }

  private fail(error: MonroError): void {
    for (const { settle } of this.pending.values()) settle(failureOf(error));
    this.pending.clear();
  }
}

import { setTimeout as delay } from "node:timers/promises";
import { MonroError } from "@monro/simulation";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { toExactJson } from "../exact-json.ts";
import { type Address, parseAddress } from "./address.ts";
import { bullmq, ioredis } from "./libraries.ts";
import { type Answer, CALL_INTERVAL, type Call, channelOf } from "./protocol.ts";
import { faultOf, isRefusal } from "./server-faults.ts";

/** How many seconds a server or a worker may be away before a run gives up. */
export const PATIENCE = 7;
export const patienceInCalls = (PATIENCE * 1000) / CALL_INTERVAL;

/** The milliseconds between looks at a link that is opening. */
const LOOK_INTERVAL = 10;
const DENIED = /^(WRONGPASS|NOAUTH|DENIED)/;

/** For failures that the next call makes good, or that show as an outage. */
export function ignore(): void {}

/** Two connections to a server, one to command and one to listen. They reconnect until they are closed. */
export class Link {
  /** The server's address, without its password. */
  readonly name: string;
  readonly commands: Redis;
  private readonly listener: Redis;
  private readonly address: Address;
  private trouble = "it does not answer";
  /** What keeps a server that does answer from serving. */
  private fault: string | undefined;
  private isVetted = false;

  constructor(address: string) {
    this.address = parseAddress(address);
    this.name = this.address.name;
    this.commands = new ioredis.Redis(this.address.href, {
      // The client would print that a user may not ask for INFO, which `faultOf` can do without.
      enableReadyCheck: false,
      maxRetriesPerRequest: null,
      retryStrategy: () => 100,
      disconnectTimeout: 0,
    });
    this.listener = this.commands.duplicate();
    for (const connection of [this.commands, this.listener]) {
      connection.on("error", (error: NodeJS.ErrnoException) => {
        this.trouble = error.message || error.code || this.trouble;
      });
    }
    this.commands.on("ready", () => this.vet());
  }

  private vet(): void {
    faultOf(this.commands, this.address).then(
      (fault) => {
        this.fault ??= fault;
        this.isVetted = true;
      },
      (error: Error) => {
        this.trouble = error.message;
        setTimeout(() => this.commands.status === "ready" && this.vet(), CALL_INTERVAL).unref();
      },
    );
  }

  /** Keeps a refusal of the server's as the fault. `deed` completes "it refused". */
  noteRefusal(deed: string): (error: Error) => void {
    return (error) => {
      if (isRefusal(error) && this.isVetted) this.fault ??= `it refused ${deed} (${error.message.replace(/\.$/, "")}).`;
    };
  }

  get isUp(): boolean {
    const isConnected = this.commands.status === "ready" && this.listener.status === "ready";
    return isConnected && this.isVetted && this.fault === undefined;
  }

  /** Whether the server has turned this user down, or is of no use, which waiting will not mend. */
  get isHopeless(): boolean {
    return !this.isUp && (this.fault !== undefined || DENIED.test(this.trouble));
  }

  /** Why the link is not up. */
  failure(): MonroError {
    const trouble = this.trouble.replace(/\.$/, "");
    const state = DENIED.test(trouble)
      ? `refused the login: ${trouble}. Give its user and password in the URL.`
      : this.fault === undefined
        ? `is unreachable: ${trouble}. Check the URL, that the server is running, and whether it speaks TLS (rediss://).`
        : `cannot serve monro: ${this.fault}`;
    return new MonroError("run", `Redis at ${this.name} ${state}`);
  }

  /** Resolves once the link is up, or `signal` has aborted. */
  async opened(signal?: AbortSignal): Promise<void> {
    for (let calls = 0; !this.isUp && !signal?.aborted; calls += LOOK_INTERVAL / CALL_INTERVAL) {
      if (this.isHopeless || calls >= patienceInCalls) throw this.failure();
      await delay(LOOK_INTERVAL);
    }
  }

  /** Listens to the answers for one run or, without one, to the calls of all runs. Resolves once it does. */
  async listen(run: string | undefined, hear: (text: string) => void): Promise<void> {
    this.listener.on("message", (_channel, text) => hear(text));
    await this.listener.subscribe(channelOf(this.address, run)).catch((error: Error) => {
      this.noteRefusal("a subscription")(error);
      throw this.failure();
    });
  }

  call(message: Call): Promise<unknown> {
    return this.commands.publish(channelOf(this.address), toExactJson(message));
  }

  answer(run: string, message: Answer): Promise<unknown> {
    return this.commands.publish(channelOf(this.address, run), toExactJson(message));
  }

  /** BullMQ's checks of the server would print. */
  get queueOptions() {
    return { connection: this.commands, prefix: this.address.prefix, skipVersionCheck: true };
  }

  openQueue(run: string): Queue<string> {
    return new bullmq.Queue<string>(run, { ...this.queueOptions, skipMetasUpdate: true }).on("error", ignore);
  }

  async removeKeys(run: string): Promise<void> {
    const queue = this.openQueue(run);
    await queue.obliterate({ force: true }).catch(ignore);
    await this.commands.del(Object.values(queue.keys));
    await queue.close();
  }

  close(): void {
    this.commands.disconnect();
    this.listener.disconnect();
  }
}

import { MonroError } from "@monro/simulation";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { toExactJson } from "../exact-json.ts";
import { bullmq, ioredis } from "./libraries.ts";
import { type Answer, CALL_INTERVAL, type Call, channelOf, keyPrefix } from "./protocol.ts";

/** How many seconds a server or a worker may be away before a run gives up. */
export const PATIENCE = 7;
export const patienceInCalls = (PATIENCE * 1000) / CALL_INTERVAL;

/** For failures that the next call makes good, or that show as an outage. */
export function ignore(): void {}

/** Two connections to a server, one to command and one to listen. They reconnect until they are closed. */
export class Link {
  /** The server's address, without its password. */
  readonly name: string;
  readonly commands: Redis;
  private readonly listener: Redis;
  private readonly database: number;
  private trouble = "it does not answer";

  constructor(address: string) {
    const url = parseAddress(address);
    this.name = `${url.protocol}//${url.host}${url.pathname}`;
    this.database = Number(url.pathname.slice(1));
    this.commands = new ioredis.Redis(url.href, {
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
  }

  get isUp(): boolean {
    return this.commands.status === "ready" && this.listener.status === "ready";
  }

  /** Whether the server has turned the password down, which waiting will not mend. */
  get isDenied(): boolean {
    return !this.isUp && /^(WRONGPASS|NOAUTH)/.test(this.trouble);
  }

  outage(): MonroError {
    const remedy = this.isDenied
      ? "Give its user and password in the URL."
      : "Check the URL, and that the server is running.";
    return new MonroError("run", `Redis at ${this.name} is unreachable: ${this.trouble.replace(/\.$/, "")}. ${remedy}`);
  }

  /** Listens to the answers for one run or, without one, to the calls of all runs. Resolves once it does. */
  listen(run: string | undefined, hear: (text: string) => void): Promise<unknown> {
    this.listener.on("message", (_channel, text) => hear(text));
    return this.listener.subscribe(channelOf(this.database, run));
  }

  call(message: Call): Promise<unknown> {
    return this.commands.publish(channelOf(this.database), toExactJson(message));
  }

  answer(run: string, message: Answer): Promise<unknown> {
    return this.commands.publish(channelOf(this.database, run), toExactJson(message));
  }

  /** BullMQ's checks of the server would print. */
  get queueOptions() {
    return { connection: this.commands, prefix: keyPrefix, skipVersionCheck: true };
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

/** The address is never quoted, as it may hold a password. */
function parseAddress(address: string): URL {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  const wellEncoded = !/%(?![0-9a-f]{2})/i.test(address);
  if (url && wellEncoded && /^rediss?:$/.test(url.protocol) && url.hostname !== "" && /^(\/\d*)?$/.test(url.pathname))
    return url;
  throw new MonroError(
    "input",
    "--redis needs a URL such as redis://localhost:6379, or rediss:// for TLS. Percent-encode any / ? # or % in a password.",
  );
}

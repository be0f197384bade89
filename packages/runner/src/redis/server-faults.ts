import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import type { Address } from "./address.ts";
import { channelOf } from "./protocol.ts";

/** The oldest version that has all the commands of BullMQ's scripts. */
const OLDEST = { major: 6, minor: 2 };

/** A server that is starting or running a script says so, and is well again soon. */
export function isRefusal(error: Error): boolean {
  return error.name === "ReplyError" && !/^(LOADING|BUSY )/.test(error.message);
}

function unfitKind(info: string): string | undefined {
  if (/^(cluster_enabled:1|(redis|server)_mode:cluster)/m.test(info))
    return "it is part of a cluster, and monro does not work with clusters. Name a single server.";
  if (/^(redis|server)_mode:sentinel/m.test(info)) return "it is a sentinel. Name the server that it watches.";
  if (/^role:(slave|replica)/m.test(info)) return "it is a read-only replica. Name its primary.";
  const [, major = "99", minor = "0"] = /^redis_version:(\d+)\.(\d+)/m.exec(info) ?? [];
  if ((Number(major) - OLDEST.major || Number(minor) - OLDEST.minor) >= 0) return undefined;
  return `its version is ${major}.${minor}, and monro needs ${OLDEST.major}.${OLDEST.minor} or later.`;
}

/**
 * Tries each thing that a run asks of a server, and says what keeps it from serving, with the remedy. It rejects where
 * the server gives no answer.
 */
export async function faultOf(commands: Redis, address: Address): Promise<string | undefined> {
  const { database, prefix } = address;
  // A user need not have the right to ask for this.
  const kind = unfitKind(await commands.info().catch(() => ""));
  if (kind !== undefined) return kind;
  const run = randomUUID();
  const script = "redis.call('set', KEYS[1], 1) return redis.call('del', KEYS[1])";
  const trials: readonly [attempt: () => unknown, fault: string, remedy: string][] = [
    [() => database > 0 && commands.select(database), `it has no database ${database} to offer`, "Name another."],
    [
      () => commands.publish(channelOf(address, run), ""),
      `this user may not use the channels ${prefix}:*`,
      `Give it &${prefix}:* and +@pubsub.`,
    ],
    [
      () => commands.eval(script, 1, `${prefix}:${run}:trial`),
      `a script cannot write the keys ${prefix}:*`,
      `The user needs ~${prefix}:* and the right to run scripts, and the server needs free memory.`,
    ],
  ];
  for (const [attempt, fault, remedy] of trials) {
    try {
      await attempt();
    } catch (error) {
      if (!isRefusal(error as Error)) throw error;
      return `${fault} (${(error as Error).message.replace(/\.$/, "")}). ${remedy}`;
    }
  }
  return undefined;
}

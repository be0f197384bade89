/**
 * A run and its workers find each other by publishing, which leaves no keys. The run calls out twice a second, and each
 * worker answers whether it has the same model. Batches wait in a BullMQ queue of the run's own; replies are published.
 * All messages are data, and one that does not fit its schema is never acted on.
 */
import { z } from "zod";
import { fromExactJson } from "../exact-json.ts";
import type { Batch, Reply } from "../executor/batch.ts";
import type { Address } from "./address.ts";

/** The milliseconds between a run's calls. Waits are counted in calls, so that a busy process blames nobody else. */
export const CALL_INTERVAL = 500;

/** Channels are shared by all the databases of a server, but queues are not. */
export function channelOf({ prefix, database }: Address, run = "runs"): string {
  return `${prefix}:${database}:${run}`;
}

const anyNumber = z.custom<number>((value) => typeof value === "number");
const whole = z.number().int().nonnegative();
const overrides = z.record(z.string(), z.unknown()).optional();

export const batchSchema = z.object({
  setup: z.object({
    seed: z.number(),
    generator: z.string().optional(),
    outputs: z.array(z.string()).nullable(),
    engine: z.enum(["compiled", "replay"]),
    outside: z.boolean(),
    set: overrides,
    fix: overrides,
  }),
  jobs: z.array(
    z.object({
      kernel: z.string(),
      theta: z.array(z.number()),
      batch: whole,
      first: whole,
      work: z.number(),
      detail: z.unknown().optional(),
    }),
  ),
  timeout: z.number().positive().optional(),
}) as z.ZodType<Batch>;

const tallySchema = z.object({
  work: z.number(),
  operations: anyNumber,
  blocks: z.array(z.object({ count: anyNumber, sums: z.array(anyNumber) })),
  discontinuities: z.array(z.object({ kind: z.string(), place: z.string(), text: z.string() })),
});

const replySchema = z.union([
  z.object({ tallies: z.array(tallySchema), milliseconds: z.number() }),
  z.object({ failure: z.object({ code: z.enum(["input", "run"]), message: z.string() }) }),
]) as z.ZodType<Reply>;

const seededResultsSchema = z.array(anyNumber).readonly().nullable().optional();

/** From a run to all workers. A worker takes no batch until its results of the `trial` agree with those `expected`. */
export const callSchema = z.object({
  run: z.uuid(),
  monro: z.string(),
  model: z.string(),
  finished: z.boolean(),
  trial: batchSchema.optional(),
  expected: seededResultsSchema,
});
export type Call = z.infer<typeof callSchema>;

/** From a worker to one run. */
export const answerSchema = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("present"), worker: z.uuid(), lanes: whole.positive(), results: seededResultsSchema }),
  z.object({ kind: z.literal("refused"), reason: z.string() }),
  z.object({ kind: z.literal("reply"), batch: z.string(), reply: replySchema }),
  z.object({ kind: z.literal("left"), worker: z.uuid() }),
]);
export type Answer = z.infer<typeof answerSchema>;

/** Gives the message just as it was sent, or `undefined` where it does not fit. */
export function readMessage<Message>(schema: z.ZodType<Message>, text: unknown): Message | undefined {
  try {
    const message = fromExactJson(String(text));
    return schema.safeParse(message).success ? (message as Message) : undefined;
  } catch {
    return undefined;
  }
}

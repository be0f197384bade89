import { createHash } from "node:crypto";
import { appendFileSync, existsSync, readFileSync, rmSync } from "node:fs";
import type { Job, Setup, Tally } from "@monro/estimators";
import { MonroError } from "@monro/simulation";
import { fromExactJson, toExactJson } from "../exact-json.ts";
import type { CallJournal } from "./checkpoint-contract.ts";

/** A line outlasts a kill at once. To outlast a power cut it must wait for the disk, which one does every so many milliseconds. */
const FLUSH_INTERVAL = 1000;

function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("base64url").slice(0, 22);
}

/**
 * The finished calls of an outside simulator, a line for each. Adding a line costs the same however many there are, which
 * rewriting the checkpoint would not. A line is a checksum, a digest of the model and the call, and the call's tally.
 */
export class JournalFile implements CallJournal {
  readonly #path: string;
  readonly #fingerprint: string;
  readonly #earlier = new Map<string, string>();
  #lastFlush = performance.now();

  /** It passes over a line that a kill or a full disk has cut short, and that call is made again. */
  constructor(checkpoint: string, fingerprint: string) {
    this.#path = `${checkpoint}.calls`;
    this.#fingerprint = fingerprint;
    if (!existsSync(checkpoint)) rmSync(this.#path, { force: true });
    for (const line of this.isEmpty ? [] : readFileSync(this.#path, "utf8").split("\n")) {
      const [, checksum, entry = "", key, tally] = /^(\S+) ((\S+) (.*))$/s.exec(line) ?? [];
      if (checksum === digestOf(entry)) this.#earlier.set(key!, tally!);
    }
  }

  get isEmpty(): boolean {
    return !existsSync(this.#path);
  }

  find(setup: Setup, call: Job): Tally | undefined {
    const tally = this.#earlier.size > 0 ? this.#earlier.get(this.#keyOf(setup, call)) : undefined;
    return tally === undefined ? undefined : (fromExactJson(tally) as Tally);
  }

  keep(setup: Setup, call: Job, tally: Tally): void {
    const entry = `${this.#keyOf(setup, call)} ${toExactJson(tally)}`;
    const flush = performance.now() - this.#lastFlush > FLUSH_INTERVAL;
    try {
      appendFileSync(this.#path, `\n${digestOf(entry)} ${entry}`, { flush });
    } catch (error) {
      throw new MonroError("run", `Cannot write the checkpoint ${this.#path}: ${(error as Error).message}.`);
    }
    if (flush) this.#lastFlush = performance.now();
  }

  #keyOf(setup: Setup, call: Job): string {
    return digestOf(toExactJson([this.#fingerprint, setup, call]));
  }
}

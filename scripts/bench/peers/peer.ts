import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { python } from "../support/python.ts";
import { printSkipped } from "../support/report.ts";

/** The CPU time of a run, its objective and, where there is one, the objective's slope in the first parameter. */
export interface Answer {
  readonly seconds: number;
  readonly mean: number;
  readonly slope?: number | undefined;
}

/** Another program that runs the same models. It times itself, so its start-up is not counted. */
export interface Peer {
  run(model: string, count: number): Promise<Answer>;
  close(): void;
}

const beside = (file: string) => fileURLToPath(new URL(file, import.meta.url));

/** Gives nothing if the program cannot be started, or ends before it is ready. */
async function start(command: string, args: readonly string[]): Promise<Peer | undefined> {
  const child = spawn(command, args, { stdio: ["pipe", "pipe", "ignore"] });
  child.on("error", () => child.stdout.push(null));
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  if ((await lines.next()).done) return undefined;
  return {
    async run(model, count) {
      child.stdin.write(`${model} ${count}\n`);
      const line = await lines.next();
      if (line.done) throw new Error(`${[command, ...args].join(" ")} ended while running ${model}.`);
      const [seconds, mean, slope] = JSON.parse(line.value) as [number, number, number?];
      return { seconds, mean, slope };
    },
    close: () => child.stdin.end(),
  };
}

export async function openC(): Promise<Peer | undefined> {
  const folder = mkdtempSync(join(tmpdir(), "monro-bench-"));
  const program = join(folder, "by-hand");
  const built = spawnSync(process.env.CC ?? "cc", ["-O3", "-o", program, beside("by-hand.c"), "-lm"]).status === 0;
  const peer = built ? await start(program, []) : undefined;
  rmSync(folder, { recursive: true });
  if (peer === undefined) printSkipped("C", "no C compiler could build it; install one, or name it in CC");
  return peer;
}

export async function openPython(library: "numba" | "jax" | "simpy"): Promise<Peer | undefined> {
  const peer = await start(python, ["-B", beside(`with_${library}.py`)]);
  if (peer === undefined) printSkipped(library, `${python} cannot import it; name a Python that can in MONRO_PYTHON`);
  return peer;
}

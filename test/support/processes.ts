/** Starts the built command line and Redis servers, for tests and benchmarks. */
import { type ChildProcess, execFileSync, fork, spawn } from "node:child_process";
import { on, once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export const cli = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

export interface Ending {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface Running {
  readonly child: ChildProcess;
  readonly ended: Promise<Ending>;
  /** Resolves once the process has printed this, and rejects if it ends without. */
  says(text: string): Promise<void>;
  kill(signal?: NodeJS.Signals): Promise<Ending>;
}

export async function until(condition: () => unknown): Promise<void> {
  while (!(await condition())) await delay(10);
}

/** A temporary folder outside the checkout, and the processes that run in it. */
export class Sandbox {
  readonly folder = mkdtempSync(join(tmpdir(), "monro-"));
  private readonly started: Running[] = [];
  private library: ChildProcess | undefined;
  private questions = 0;

  constructor(files: Readonly<Record<string, string>> = {}) {
    for (const [name, text] of Object.entries(files)) this.write(name, text);
  }

  path(name: string): string {
    return join(this.folder, name);
  }

  write(name: string, text: string): void {
    mkdirSync(dirname(this.path(name)), { recursive: true });
    writeFileSync(this.path(name), text);
  }

  spawn(program: string, args: readonly string[]): Running {
    const child = spawn(program, args, { cwd: this.folder });
    const output = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"] as const) {
      child[name].setEncoding("utf8").on("data", (text) => {
        output[name] += text;
      });
    }
    let over = false;
    const ended = once(child, "close").then(([status]): Ending => {
      over = true;
      return { status, ...output };
    });
    const running: Running = {
      child,
      ended,
      async says(text) {
        const said = () => (output.stdout + output.stderr).includes(text);
        await until(() => over || said());
        if (!said()) throw new Error(`It ended without saying "${text}":\n${output.stdout}${output.stderr}`);
      },
      kill(signal = "SIGKILL") {
        child.kill(signal);
        return ended;
      },
    };
    this.started.push(running);
    return running;
  }

  /** Starts `monro` with the words of a line. */
  start(line: string): Running {
    return this.spawn(process.execPath, [cli, ...line.split(" ").filter(Boolean)]);
  }

  run(line: string): Promise<Ending> {
    return this.start(line).ended;
  }

  /** The text that `--json` prints for a run that has to succeed. */
  async json(line: string): Promise<string> {
    const { status, stdout, stderr } = await this.run(`${line} --json`);
    if (status !== 0) throw new Error(`monro ${line} ended with status ${status}: ${stderr}`);
    return stdout;
  }

  /**
   * What the built library gives for a model file, as JSON: a result, or an error's `code` and `message`. All questions
   * go to one process, which is far cheaper than a command line for each.
   */
  async ask(command: string, model: string, options: object): Promise<unknown> {
    this.library ??= fork(new URL("library-process.mjs", import.meta.url), { cwd: this.folder, execArgv: [] });
    this.library.setMaxListeners(0);
    const id = ++this.questions;
    this.library.send({ id, command, model, options });
    for await (const [reply] of on(this.library, "message", { close: ["exit"] }))
      if (reply.id === id) return reply.answer;
    throw new Error(`The library's process ended during ${command} of ${model}.`);
  }

  /** Starts a worker with one thread, and waits until it listens. */
  async worker(model: string, url: string): Promise<Running> {
    const worker = this.start(`worker ${model} --redis ${url} --threads 1`);
    await worker.says("Waiting for runs");
    return worker;
  }

  /** Starts a server on loopback that keeps nothing on disk, so that a restart loses all that it held. */
  async redis(program: string, ...flags: string[]): Promise<{ url: string; restart(): Promise<void> }> {
    const port = await freePort();
    const start = async () => {
      const server = this.spawn(program, [
        "--bind",
        "127.0.0.1",
        "--port",
        `${port}`,
        "--save",
        "",
        "--appendonly",
        "no",
        ...flags,
      ]);
      await server.says("Ready to accept");
      return server;
    };
    let server = await start();
    return {
      url: `redis://127.0.0.1:${port}`,
      async restart() {
        await server.kill();
        server = await start();
      },
    };
  }

  async close(): Promise<void> {
    this.library?.kill("SIGKILL");
    await Promise.all(this.started.map((running) => running.kill()));
    rmSync(this.folder, { recursive: true, force: true });
  }
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Asks a server, with the client that is installed beside its program. */
export function askRedis(program: string, url: string, ...words: string[]): string {
  return execFileSync(program.replace(/server$/, "cli"), ["-u", url, ...words], { encoding: "utf8" }).trim();
}

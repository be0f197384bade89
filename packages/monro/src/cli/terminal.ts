import { inert } from "@monro/report";

export const exitStatus = { result: 0, failed: 1, badInput: 2, interrupted: 130 } as const;

/** npm passes a Ctrl-C on although the terminal has sent it too, so one counts as a second only this much later. */
const SECOND_PRESS_MILLISECONDS = 1000;

/** A program that sends SIGTERM may never send a second, so a stuck model is given up after this long. */
const TERMINATION_MILLISECONDS = 10_000;

let interrupted = false;
let outputFailed = false;

process.stderr.on("error", () => {});
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader that has seen enough, such as `head`, is no failure.
  if (error.code === "EPIPE" || outputFailed) return;
  outputFailed = true;
  complain(`Cannot write the result: ${error.message}.`);
});

/** Keeps the lines of a text, but nothing else that a terminal would act on. */
function inertLines(text: string): string {
  return text.split("\n").map(inert).join("\n");
}

export function print(text: string): void {
  process.stdout.write(`${inertLines(text)}\n`);
}

/** JSON has no infinities, so they come out as `null`. */
export function printJson(document: unknown): void {
  print(JSON.stringify(document, undefined, 2));
}

/** Writes to standard error. A mistyped flag is quoted with its value, so any password in a URL is hidden. */
export function inform(text: string): void {
  process.stderr.write(`${inertLines(text.replace(/(:\/\/[^/:\s]*:)\S*@/g, "$1***@"))}\n`);
}

export function complain(message: string): void {
  inform(`monro: ${message}`);
}

/**
 * Gives a signal that the first Ctrl-C or SIGTERM aborts. A second ends the process, for a model that is stuck in a loop.
 */
export function abortOnInterrupt(): AbortSignal {
  const controller = new AbortController();
  const quit = () => process.exit(exitStatus.interrupted);
  let insistent = false;
  const interrupt = () => {
    if (insistent) quit();
    if (interrupted) return;
    interrupted = true;
    controller.abort();
    setTimeout(() => {
      insistent = true;
      inform("\nWaiting for the work in hand. Press Ctrl-C again to quit without a result.");
    }, SECOND_PRESS_MILLISECONDS);
  };
  process.on("SIGINT", interrupt);
  process.on("SIGTERM", () => {
    interrupt();
    setTimeout(quit, TERMINATION_MILLISECONDS);
  });
  return controller.signal;
}

/** Exits once all output has gone, whatever timers and sockets a model has left open. */
export async function exit(status: number): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) await new Promise((resolve) => stream.write("", resolve));
  process.exit(interrupted ? exitStatus.interrupted : outputFailed ? exitStatus.failed : status);
}

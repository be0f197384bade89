import { readText } from "@monro/runner";
import { isRecord, MonroError } from "@monro/simulation";
import type { RunOptions } from "./run-contract.ts";

/** An estimate, or a list of them, as plain values. */
function plainValue(estimate: unknown): unknown {
  return Array.isArray(estimate) ? estimate.map(plainValue) : (estimate as { value?: unknown } | null)?.value;
}

async function readResult(path: string): Promise<unknown> {
  try {
    return JSON.parse(await readText(path));
  } catch (thrown) {
    if (thrown instanceof MonroError) throw thrown;
    const cause =
      thrown instanceof SyntaxError
        ? "it is not JSON in UTF-8. Save one with `monro tune --json`"
        : (thrown as Error).message;
    throw new MonroError("input", `Cannot read the earlier result ${path}: ${cause}.`);
  }
}

/** The options with the values of the result in `from` as starts. What `set` or `fix` names takes precedence. */
export async function withEarlierResult<Options extends Pick<RunOptions, "from" | "set" | "fix">>({
  from,
  ...options
}: Options): Promise<Options> {
  if (from === undefined) return options as Options;
  const result = typeof from === "string" ? await readResult(from) : from;
  const { values, optimum } = isRecord(result) ? result : ({} as Record<string, unknown>);
  // The first release wrote `optimum` alone.
  const earlier =
    values ??
    (isRecord(optimum) && Object.fromEntries(Object.entries(optimum).map(([name, each]) => [name, plainValue(each)])));
  if (!isRecord(earlier)) {
    const named = typeof from === "string" ? `The file ${from}` : "The option from";
    throw new MonroError("input", `${named} is not a result of tune: it has neither values nor an optimum.`);
  }
  const starts = Object.entries(earlier).filter(([name]) => !Object.hasOwn(options.fix ?? {}, name));
  return { ...options, set: { ...Object.fromEntries(starts), ...options.set } } as Options;
}

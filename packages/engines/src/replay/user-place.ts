import { laws, MonroError, type Problem } from "@monro/simulation";

/** The folder of this module, as a stack trace spells it, whether as a URL or as a path. */
const OWN_FOLDER = decodeURIComponent(import.meta.url?.replace(/^file:\/\/|[^/]*$/g, "") ?? "");
const OWN_SOURCE = /\/packages\/(simulation|engines|estimators|runner|studies)\/src\/(?!.*\.test\.)/;
const FRAME = /(?:file:\/\/)?((?:[A-Za-z]:)?[/\\][^()]*?)(?:\?[^:]*)?:(\d+):\d+\)?$/;

/** Whether a path is in monro's own package, as built or as its source maps name it. */
export function isOwnFile(path: string): boolean {
  const home = OWN_FOLDER.replace(/dist\/$|packages\/engines\/src\/replay\/$/, "");
  const within = home !== "" && path.startsWith(home) ? path.slice(home.length) : "";
  return /^(dist|packages\/models\/src)\//.test(within) || OWN_SOURCE.test(`/${within}`);
}

/** `file:line` of the innermost call in a stack trace that is not monro's own. */
export function userPlace(stack: string | undefined): string | undefined {
  for (const line of stack?.split("\n") ?? []) {
    const frame = /^\s*at (?!.*(node:|eval at))/.test(line) ? FRAME.exec(line) : null;
    if (!frame) continue;
    const file = line.includes("file://") ? decodeURIComponent(frame[1]!) : frame[1]!;
    const own = OWN_SOURCE.test(file) || (OWN_FOLDER !== "" && file.startsWith(OWN_FOLDER));
    if (!own) return `${file}:${frame[2]}`;
  }
  return undefined;
}

/** Explains the errors of JavaScript itself that come from misusing `p` or `random`. */
function describeThrown(thrown: unknown, doer: string): string {
  if (thrown instanceof MonroError) return thrown.message.replace(/\.$/, "");
  const threw = `${doer} threw ${String(thrown)}`;
  if (!(thrown instanceof TypeError)) return threw;
  if (/read.only|not extensible/.test(thrown.message)) return `${threw}. Copy a parameter before you change it`;
  const [frame = "", name = ""] = /^\s*at (?:\w+\.)?(\w+) .*$/m.exec(thrown.stack ?? "") ?? [];
  const detached = [...Object.keys(laws), "stream", "seed"].includes(name) && !userPlace(frame);
  return detached ? `${doer} called ${name} apart from \`random\`. Write random.${name}(…) in full` : threw;
}

/** Whether the model failed at some parameter values. Only the message is left of a failure on a thread or a worker. */
export function isModelFailure(thrown: unknown): boolean {
  return thrown instanceof MonroError && thrown.code === "run" && /(\(|, )with .* = .*\)\.$/s.test(thrown.message);
}

/** Restates what one of the model's functions threw, with the user's line and the parameter values. */
export function modelFailure(thrown: unknown, doer: string, problem: Problem, theta: ArrayLike<number>): MonroError {
  const place = thrown instanceof Error ? userPlace(thrown.stack) : undefined;
  const what = describeThrown(thrown, doer);
  const values = problem.describe(theta);
  const where = [place && `at ${place}`, values && `with ${values}`].filter(Boolean).join(", ");
  const code = thrown instanceof MonroError ? thrown.code : "run";
  return new MonroError(code, where ? `${what} (${where}).` : `${what}.`, { cause: thrown });
}

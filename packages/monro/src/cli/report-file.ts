import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { MonroError } from "@monro/simulation";

const endings = { html: /\.html?$/i, csv: /\.csv$/i };

function obstacleTo(
  path: string,
  otherFiles: readonly (string | undefined)[],
  kind: keyof typeof endings,
): string | undefined {
  if (!endings[kind].test(path)) return `its name must end in .${kind}`;
  if (otherFiles.some((other) => other !== undefined && resolve(other) === resolve(path)))
    return "the run uses that file";
  if (!existsSync(dirname(path))) return `the folder ${dirname(path)} does not exist`;
  if (!statSync(dirname(path)).isDirectory()) return `${dirname(path)} is not a folder`;
  if (existsSync(path) && statSync(path).isDirectory()) return "it is a folder";
  try {
    for (const place of [path, dirname(path)].filter(existsSync)) accessSync(place, constants.W_OK);
    return undefined;
  } catch {
    return "there is no permission to write there";
  }
}

/** Fails before the run where the report could not be written after it. */
export function checkReportPath(
  path: string,
  otherFiles: readonly (string | undefined)[],
  kind: keyof typeof endings = "html",
): void {
  const obstacle = obstacleTo(path, otherFiles, kind);
  if (obstacle !== undefined) throw new MonroError("input", `Cannot write the report ${path}: ${obstacle}.`);
}

export async function writeReport(path: string, page: string): Promise<void> {
  const { replaceFile } = await import("@monro/runner");
  try {
    replaceFile(path, page);
  } catch (error) {
    throw new MonroError("run", `Cannot write the report ${path}: ${(error as Error).message}.`);
  }
}

/** The shell line that repeats a result. The server and the checkpoint do not shape it, and the first may hold a password. */
export function repeatingCommand(args: readonly string[]): string {
  const kept = args.filter(
    (word, index) => !/^--(redis|checkpoint)($|=)/.test(word) && !/^--(redis|checkpoint)$/.test(args[index - 1] ?? ""),
  );
  const quoted = (word: string) => (/^[\w%+,./:=@-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);
  return ["monro", ...kept.map(quoted)].join(" ");
}

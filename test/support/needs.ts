import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

function need(name: string, path: string | undefined): string | undefined {
  if (path !== undefined) return path;
  if (process.env.CI) throw new Error(`${name} is missing, and CI may not skip the tests that need it.`);
  console.warn(`Skipping the tests that need ${name}, which is missing.`);
  return undefined;
}

function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

/** The path of a Redis or Valkey server. Like the others here, it is meant for `describe.skipIf(!path)`. */
export function needsRedis(): string | undefined {
  return need("redis-server", findProgram("redis-server", "valkey-server"));
}

export function needsChromium(): string | undefined {
  return need("chromium", findProgram("chromium", "chromium-browser", "google-chrome"));
}

/** The path of a file or folder in the `shared` folder beside the checkout, which holds real data sets. */
export function needsShared(name: string): string | undefined {
  const path = fileURLToPath(new URL(`../../../shared/${name}`, import.meta.url));
  return need(`../shared/${name}`, existsSync(path) ? path : undefined);
}

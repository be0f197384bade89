import { randomUUID } from "node:crypto";
import { realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Replaces a file in one step, once all of the new text is on the disk. Where that fails, the old file stays. */
export function replaceFile(path: string, text: string): void {
  const old = statSync(path, { throwIfNoEntry: false });
  // A pipe or a device holds nothing to lose, and must not be renamed over.
  if (old && !old.isFile()) {
    writeFileSync(path, text);
    return;
  }
  const target = old ? realpathSync(path) : path;
  const draft = join(dirname(target), `.monro-${randomUUID()}.draft`);
  try {
    writeFileSync(draft, text, { flush: true, ...(old && { mode: old.mode }) });
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

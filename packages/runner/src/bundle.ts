import { existsSync } from "node:fs";

/** Unknown in a program that was bundled as CommonJS. */
export const ownUrl: string | undefined = import.meta.url;

/** A file beside this one in the built package. */
export function bundledFile(name: string): URL {
  return new URL(`./${name}`, ownUrl);
}

/**
 * Threads and loader hooks start from files of their own. Those exist once monro is built, and are left behind when it is
 * bundled into another program.
 */
export const hasOwnFiles: boolean = Boolean(ownUrl?.startsWith("file:")) && existsSync(bundledFile("job-thread.js"));

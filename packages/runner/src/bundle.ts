/** Threads and loader hooks start from files of their own, which exist only once monro is built. */
export const isBundled: boolean = !import.meta.url.endsWith(".ts");

/** A file beside this one in the built package. */
export function bundledFile(name: "hooks.js" | "job-thread.js" | ""): URL {
  return new URL(`./${name}`, import.meta.url);
}

import { Interrupted } from "@monro/estimators";

/** Settles as `work` does, unless `signal` aborts first. */
export function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (signal === undefined) return work;
  return new Promise((resolve, reject) => {
    const abort = () => reject(new Interrupted());
    signal.addEventListener("abort", abort);
    if (signal.aborted) abort();
    work.finally(() => signal.removeEventListener("abort", abort)).then(resolve, reject);
  });
}

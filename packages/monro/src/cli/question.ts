import type { RunOptions } from "@monro/studies";

/** A command line, understood. Plain data. */
export interface Question {
  readonly command:
    | "tune"
    | "evaluate"
    | "gradient"
    | "check"
    | "whatif"
    | "compare"
    | "trace"
    | "fit"
    | "replace"
    | "capacity";
  /** The path of a file of data, or the URL of a model. */
  readonly subject: { readonly path: string } | { readonly url: string };
  /** For the library, which checks them. */
  readonly options: object;
}

export type Controls = Pick<RunOptions, "signal" | "onProgress">;

export async function askLibrary({ command, subject, options }: Question, controls: Controls): Promise<unknown> {
  const library = await import("@monro/studies");
  const study = library[command] as (subject: string | URL, options: object) => Promise<unknown>;
  return study("path" in subject ? subject.path : new URL(subject.url), { ...options, ...controls });
}

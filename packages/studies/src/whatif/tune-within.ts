import type { ModelSource } from "../run/session.ts";
import { tune } from "../tune/tune.ts";
import type { TuneResult } from "../tune/tune-result.ts";
import type { WhatifOptions } from "./whatif-contract.ts";

/** A search's share of a larger run. */
export interface Share {
  readonly budget: number | undefined;
  readonly precision: number | undefined;
  /** The work that the run has spent before it. */
  readonly before: number;
  /** This search and those that will follow it. */
  readonly searchesLeft: number;
}

/** Runs `tune` as a part of `whatif`, whose progress it reports. */
export function tuneWithin(model: ModelSource, options: WhatifOptions, share: Share): Promise<TuneResult> {
  const { vary, points, method, retune, onProgress, ...shared } = options;
  const { budget, precision, before, searchesLeft } = share;
  return tune(model, {
    ...shared,
    ...(budget !== undefined && { budget }),
    ...(precision !== undefined && { precision }),
    ...(onProgress && {
      onProgress: (own) =>
        onProgress({ work: before + own.work, budget: options.budget ?? before + searchesLeft * own.budget }),
    }),
  }) as Promise<TuneResult>;
}

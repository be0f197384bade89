export type { Progress, RunOptions, RunSummary, Stopped } from "./run-contract.ts";
export type { ErrorSources, Optimum, TunePoint, TuneResult } from "./tune/tune-result.ts";
export type { WhatifOptions, WhatifPoint, WhatifResult } from "./whatif-contract.ts";

export type { Progress, RunOptions, RunSummary, Stopped } from "./run-contract.ts";
export type { WhatifOptions, WhatifPoint, WhatifResult } from "./whatif-contract.ts";

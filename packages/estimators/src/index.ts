export type { Job, Json, RunJobs, Setup, Tally } from "./job.ts";
export type { Sampler } from "./sampler-contract.ts";

import { createRequire } from "node:module";
import { ownUrl } from "../bundle.ts";

// Both are CommonJS. Imported, each of their files is parsed twice, which takes a third of a second more.
const load = createRequire(ownUrl ?? __filename);

export const bullmq: typeof import("bullmq") = load("bullmq");
export const ioredis: typeof import("ioredis") = load("ioredis");

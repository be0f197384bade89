import { fileURLToPath } from "node:url";

const file = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** One problem for each kind of search and of model beyond the smooth, with a budget that takes a second or two. */
export const kinds = [
  { name: "whole numbers", model: file("../../../test/cases/search/n-policy.mjs"), flags: "--budget 5e6" },
  { name: "a ridge", model: file("../../../test/cases/search/cvar-ridge.mjs"), flags: "--budget 1e6" },
  { name: "a policy", model: "lost-sales-policy", flags: "--budget 5e5" },
  { name: "processes", model: file("../../../examples/production-line.ts"), flags: "--budget 2000" },
  { name: "a percentile", model: file("tail-stock.mjs"), flags: "--budget 2e6" },
] as const;

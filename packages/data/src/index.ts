export { parseNumber } from "./cells/numbers.ts";
export { parseSpan } from "./cells/spans.ts";
export { secondsIn, type TimeUnit, unitOfWord } from "./cells/units.ts";
export type {
  ColumnUse,
  DataSource,
  Family,
  LifetimeOptions,
  LifetimeSample,
  Lifetimes,
  Log,
  LogOptions,
  TableFile,
  TableOptions,
} from "./contract.ts";
export { type DesignRow, readDesigns } from "./designs/read-designs.ts";
export { FAMILIES, type LifetimeLaw } from "./fitting/families.ts";
export { type FittedLaw, fitKnownShape, fitLaws, obstacleToFit } from "./fitting/fit-law.ts";
export { kaplanMeier } from "./fitting/kaplan-meier.ts";
export { findMisfit } from "./fitting/misfit.ts";
export { readLifetimes } from "./lifetimes/read-lifetimes.ts";
export { readLog } from "./logs/read-log.ts";
export { sortByArrival } from "./logs/sort-by-arrival.ts";
export { lowerBound } from "./lower-bound.ts";
export { quote, refuse } from "./refusal.ts";
export { MOST_ROWS } from "./table/limits.ts";
export { uniformsOf } from "./uniforms.ts";

export type {
  ColumnUse,
  DataSource,
  Family,
  LifetimeOptions,
  LifetimeSample,
  Lifetimes,
  Log,
  LogOptions,
  TableOptions,
} from "./contract.ts";

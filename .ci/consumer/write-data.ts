import { writeFileSync } from "node:fs";
import { lifetimesCsv, requestsCsv } from "./release-0.1.0/tables.ts";

writeFileSync("lifetimes.csv", lifetimesCsv);
writeFileSync("requests.csv", requestsCsv);

// The time and memory that capacity takes, from start-up to answer, on logs of a million and ten million rows.
import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { uniformsNamed } from "./data/uniforms.ts";
import { printTable, printTarget } from "./support/report.ts";

const ROWS_A_WRITE = 100_000;
const QUESTIONS = {
  "cheapest speed": { servers: 32, speedPrice: 1 },
  "least speed": { servers: 32, target: "p95=4" },
  "fewest servers": { target: "p95=4" },
};

const WEEKLY = { waitTarget: "p80=20s", schedule: "weekday-hour" };

/** Jobs of a mean of `scale` seconds, with ISO times and a load of 30, or a daily wave about it. A row is written when its job ends, so the arrivals are out of order. */
function writeLog(path: string, rows: number, scale = 1, wave = 0): void {
  const uniform = uniformsNamed("large log");
  let end = Date.UTC(2025, 0, 1);
  writeFileSync(path, "id,timestamp,route,duration_s\n");
  for (let first = 0; first < rows; first += ROWS_A_WRITE) {
    const lines = Array.from({ length: ROWS_A_WRITE }, (_, row) => {
      const duration = -scale * Math.log(uniform());
      end -= (1000 * scale * Math.log(uniform())) / (30 * (1 - wave * Math.cos((2 * Math.PI * end) / 86_400_000)));
      return `${first + row},${new Date(end - 1000 * duration).toISOString()},/search,${duration.toFixed(4)}\n`;
    });
    appendFileSync(path, lines.join(""));
  }
}

function answer(path: string, options: object): { rows: number; seconds: number; cpu: number; megabytes: number } {
  const script = fileURLToPath(new URL("data/answer-log.ts", import.meta.url));
  return JSON.parse(
    String(execFileSync(process.execPath, [...process.execArgv, script, path, JSON.stringify(options)])),
  );
}

const folder = mkdtempSync(join(tmpdir(), "monro-large-log-"));
try {
  const [small, large] = [join(folder, "small.csv"), join(folder, "large.csv")];
  writeLog(small, 1e6);
  writeLog(large, 1e7);
  const runs = Object.entries(QUESTIONS).map(([question, options]) => ({ question, ...answer(small, options) }));
  const tenfold = { question: "cheapest speed", ...answer(large, QUESTIONS["cheapest speed"]) };
  writeLog(small, 1e6, 180, 0.8);
  const weekly = { question: "weekly schedule", ...answer(small, WEEKLY) };
  printTable("capacity on large logs", [...runs, tenfold, weekly]);
  printTarget("seconds for a weekly schedule from a million rows", weekly.seconds, { atMost: 60 });
  printTarget("seconds for a million rows", Math.max(...runs.map(({ seconds }) => seconds)), { atMost: 20 });
  printTarget("megabytes for a million rows", Math.max(...runs.map(({ megabytes }) => megabytes)), { atMost: 500 });
  printTarget("time for ten times the rows, as a ratio", tenfold.seconds / runs[0]!.seconds, { atMost: 12 });
  printTarget("memory for ten times the rows, as a ratio", tenfold.megabytes / runs[0]!.megabytes, { atMost: 12 });
} finally {
  rmSync(folder, { recursive: true });
}

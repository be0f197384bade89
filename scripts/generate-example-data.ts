// Writes the files of examples/data. They are made up, from the laws stated here and in their first lines.
import { writeFileSync } from "node:fs";
import { type Random, RandomSource } from "../packages/simulation/src/index.ts";

const DAY = 86_400_000;

function pumps(random: Random): string[] {
  const rows = Array.from({ length: 240 }, (_, index) => {
    const life = random.weibull(2.5, 9000);
    const watched = random.uniform(500, 15_000);
    return `P-${101 + index},${Math.ceil(Math.min(life, watched))},${life < watched ? "failed" : "running"}`;
  });
  return ["Generated example: Weibull lifetimes with shape 2.5 and scale 9000 hours", "pump,hours,status", ...rows];
}

function valves(random: Random): string[] {
  const end = Date.UTC(2025, 11, 31);
  const dateOf = (time: number): string => new Date(time).toISOString().slice(0, 10);
  const rows = Array.from({ length: 300 }, (_, index) => {
    const isBall = random.bernoulli(0.5);
    const installed = end - Math.ceil(random.uniform(30, 3000)) * DAY;
    const failed = installed + Math.ceil(isBall ? random.weibull(3, 1500) : random.weibull(0.7, 2500)) * DAY;
    return `V-${1001 + index},${isBall ? "ball" : "solenoid"},${dateOf(installed)},${failed <= end ? dateOf(failed) : ""}`;
  });
  const title = "Generated example as of 2025-12-31: Weibull lifetimes with shape 3 (ball) or 0.7 (solenoid)";
  return [title, "valve,type,installed,failed on", ...rows];
}

function requests(random: Random): string[] {
  const start = Date.UTC(2025, 2, 3, 9);
  const rows: string[] = [];
  for (let second = 0; second < 1800; ) {
    const isRush = second > 1080 && second < 1260;
    second += random.exponential(isRush ? 0.4 : 1);
    rows.push(`${new Date(start + 1000 * second).toISOString()},${random.lognormal(0, 0.6).toFixed(4)}`);
  }
  return ["Generated example: Poisson arrivals with one rush and lognormal durations", "timestamp,duration_s", ...rows];
}

for (const [name, linesOf] of Object.entries({ pumps, valves, requests })) {
  const source = new RandomSource({ seed: 1, batch: 0 });
  source.startReplication(0);
  writeFileSync(
    new URL(`../examples/data/${name}.csv`, import.meta.url),
    `${linesOf(source.stream(name)).join("\n")}\n`,
  );
}

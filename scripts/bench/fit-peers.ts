// Do fits, B10 lives and discounted optima agree with those of lifelines and SciPy to four digits?
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { fit, replace } from "monro";
import { nextFailure } from "./data/fleets.ts";
import { uniformsNamed } from "./data/uniforms.ts";
import { python } from "./support/python.ts";
import { printSkipped, printTable, printTarget } from "./support/report.ts";

const LAW = { shape: 2.2, scale: 12 };
const [AT, RATE] = [8, 0.06];

/** Rows of entry age, lower end and upper end, for each way in which lifetimes are hidden. */
const KINDS: Record<string, (life: number, uniform: () => number) => [number, number, number] | undefined> = {
  "right-censored": (life, uniform) => {
    const watched = 25 * uniform();
    return life < watched ? [0, life, life] : [0, watched, Infinity];
  },
  "left-truncated": (life, uniform) => {
    const entry = 8 * uniform();
    return life < entry ? undefined : life < 15 ? [entry, life, life] : [entry, 15, Infinity];
  },
  "left, interval and right": (life) =>
    life > 18 ? [0, 18, Infinity] : [0, 3 * Math.floor(life / 3), 3 * Math.floor(life / 3) + 3],
};

const tables = Object.entries(KINDS).map(([kind, hide]) => {
  const uniform = uniformsNamed(kind);
  return Array.from({ length: 300 }, () => hide(nextFailure(LAW, 0, uniform), uniform)).filter(
    (row) => row !== undefined,
  );
});
const script = fileURLToPath(new URL("data/fit_peers.py", import.meta.url));
const peer = spawnSync(python, [script], { input: JSON.stringify({ tables, at: AT, rate: RATE }), encoding: "utf8" });

if (peer.status !== 0) printSkipped("lifelines and SciPy", peer.stderr?.trim().split("\n").at(-1) ?? "no Python");
else {
  const rows = [];
  for (const [index, theirs] of (JSON.parse(peer.stdout) as Record<string, number>[]).entries()) {
    const file = new Blob([`entry,lower,upper\n${tables[index]!.map((row) => `${row.join()}\n`).join("")}`]);
    const { families, percentiles, reliability } = await fit(file, { family: "weibull", at: AT });
    const ageWith = async (costs: object) =>
      (await replace(file, { plannedCost: 1, failureCost: 5, discountRate: RATE, ...costs })).optimum.age!;
    const ours = {
      ...families.weibull!.parameters,
      ...families.lognormal!.parameters,
      B10: percentiles.B10!,
      reliability: reliability[AT]!,
      "discounted age": await ageWith({}),
      "discounted age with repairs": await ageWith({ repairCost: 0.4 }),
    };
    const differences = Object.entries(ours).map(
      ([name, { value }]) => [name, Math.abs(value / theirs[name]! - 1)] as const,
    );
    const [worst, difference] = differences.reduce((a, b) => (b[1] <= a[1] ? a : b));
    rows.push({ table: Object.keys(KINDS)[index], figures: differences.length, worst, difference });
  }
  printTable("Relative differences from lifelines (fits) and SciPy (optima)", rows);
  printTarget("greatest relative difference", Math.max(...rows.map(({ difference }) => difference)), { atMost: 1e-4 });
}

// Tunes a program that monro cannot look into. It takes a setting and a seed, and prints a cost with four decimals.
// The cost is the squared distance from an exponential draw with mean 2, so the exact answer is 2.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { defineModel, tune } from "monro";

const program = `
  const [setting, seed] = process.argv.slice(1).map(Number);
  const draw = -2 * Math.log((seed + 0.5) / 2 ** 31);
  console.log(((setting - draw) ** 2).toFixed(4));
`;

const model = defineModel({
  parameters: { setting: { start: 5, min: 0 } },
  async simulate(p, random) {
    // The runs that are compared get the same seed.
    const { stdout } = await promisify(execFile)(process.execPath, ["-e", program, `${p.setting}`, `${random.seed()}`]);
    return Number(stdout);
  },
});

const { optimum, reason, warnings } = await tune(model, { budget: 400 });
console.log(optimum.setting, reason, warnings);

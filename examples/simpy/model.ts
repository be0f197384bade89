// Tunes a SimPy program, which runs as a subprocess. It needs `pip install simpy`; PYTHON names another interpreter.
//   monro tune examples/simpy/model.ts --concurrency 4 --budget 400 --checkpoint run.json
// In the steady state the cost is s/(1 − s) + 1/s, which is least at a service time of 0.5.
import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { defineModel } from "monro";

export default defineModel({
  parameters: { service: { start: 0.7, min: 0.1, max: 0.9 } },
  async simulate(p, random) {
    const program = fileURLToPath(new URL("one_server.py", import.meta.url));
    const args = [program, `${p.service}`, `${random.seed()}`];
    const { stdout } = await promisify(execFile)(process.env.PYTHON ?? "python3", args, { timeout: 60_000 });
    return { time: Number.parseFloat(stdout) };
  },
  objective: (mean, p) => mean.time + 1 / p.service,
});

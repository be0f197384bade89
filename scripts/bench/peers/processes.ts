import { evaluate, gradient } from "monro";
import { printTable, type printTarget } from "../support/report.ts";
import { cpuSeconds, race } from "../support/timing.ts";
import type { Peer } from "./peer.ts";
import { processPerCustomer, STRETCH, sourceAndServer } from "./process-models.ts";

/** The customers in one round. */
const sizes = { monro: 20e6, c: 16e6, simpy: 32e3 };

/** By this share of its budget a run has compiled, and its pilot is over. The peers' compiling is left out too. */
const WARM = 1 / 4;

/** M/M/1 written with processes, beside the same in SimPy and the bare recursion in C. Gives the targets. */
export async function raceProcesses(
  c: Peer | undefined,
  simpy: Peer | undefined,
): Promise<Parameters<typeof printTarget>[]> {
  const means = new Map<string, number>();
  const starts = new Map<string, number>();
  const contenders: Record<string, () => Promise<number>> = {};
  const enterMonro = (program: string, model: object, study: typeof evaluate | typeof gradient) => {
    contenders[program] = async () => {
      const [start, budget] = [cpuSeconds(), sizes.monro / STRETCH];
      let warm: { work: number; seconds: number } | undefined;
      const onProgress = ({ work }: { work: number }) => {
        if (work >= WARM * budget) warm ??= { work, seconds: cpuSeconds() };
      };
      const { objective, work } = await study(model, { estimator: "pathwise", budget, threads: 1, onProgress });
      const end = cpuSeconds();
      const perStep = (end - warm!.seconds) / (work - warm!.work);
      means.set(program, objective.value);
      // The first round is the one that a user meets, with the compiler's own code not yet optimised.
      if (!starts.has(program)) starts.set(program, end - start - perStep * work);
      return (1e9 * perStep) / STRETCH;
    };
  };
  const enterPeer = (program: string, peer: Peer | undefined, model: string, size: number) => {
    if (peer === undefined) return;
    contenders[program] = async () => {
      const { seconds, mean } = await peer.run(model, size);
      means.set(program, mean);
      return (1e9 * seconds) / size;
    };
  };

  const limits = { "a source and a server": 5, "the same, with the gradient": 10, "a process for each customer": 10 };
  enterPeer("C with an if", c, "mm1-if", sizes.c);
  enterMonro("a source and a server", sourceAndServer, evaluate);
  enterMonro("the same, with the gradient", sourceAndServer, gradient);
  enterMonro("a process for each customer", processPerCustomer, evaluate);
  enterPeer("SimPy, a source and a server", simpy, "source-and-server", sizes.simpy);
  enterPeer("SimPy, a process for each customer", simpy, "mm1", sizes.simpy);

  const best = await race(contenders, 2);
  const rows = Object.entries(best).map(([program, ns]) => ({
    program,
    "ns a customer": ns,
    "seconds to start": starts.get(program),
    mean: means.get(program),
  }));
  printTable("M/M/1 as processes, in CPU time. The mean time in the system is 1.", rows);
  if (c === undefined) return [];
  return Object.entries(limits).map(([program, atMost]) => [
    `M/M/1 as processes, ${program}, over C with an if`,
    best[program]! / best["C with an if"]!,
    { atMost },
  ]);
}

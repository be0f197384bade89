/** The seconds that `work` takes: by the clock on the wall, or of this process's CPU time. */
export async function secondsOf(work: () => unknown, clock: "wall" | "cpu" = "wall"): Promise<number> {
  const now = clock === "wall" ? () => performance.now() / 1e3 : cpuSeconds;
  const start = now();
  await work();
  return now() - start;
}

export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/**
 * Runs the contenders in turn, `rounds` times over, and gives the least time of each. Taking turns exposes all to the
 * same state of the machine, and the least time leaves out warming up and other programs. A contender returns its own
 * seconds, usually from `secondsOf`.
 */
export async function race<Name extends string>(
  contenders: Readonly<Record<Name, () => number | Promise<number>>>,
  rounds = 5,
): Promise<Record<Name, number>> {
  const best = {} as Record<Name, number>;
  for (let round = 0; round < rounds; round++) {
    for (const name of Object.keys(contenders) as Name[]) {
      best[name] = Math.min(best[name] ?? Infinity, await contenders[name]());
    }
  }
  return best;
}

// Value and gradient on one core: monro, from the plain model, beside programs written for the purpose.
import { cases, runMonro } from "./peers/cases.ts";
import { type Answer, openC, openPython, type Peer } from "./peers/peer.ts";
import { raceProcesses } from "./peers/processes.ts";
import { printTable, printTarget } from "./support/report.ts";
import { race } from "./support/timing.ts";

/**
 * The units in one round. The peers' chains have 20,000 steps. Their time leaves out compiling, and that of monro does
 * not, so its rounds are the longest.
 */
const sizes = { monro: 320e6, compiled: 32e6, jax: 5.12e6, simpy: 64e3 };

/** `MONRO_CASE=processes`, or the name of another case, runs that alone. */
const wanted = (name: string) => (process.env.MONRO_CASE ?? name) === name;

const [c, numba, jax, simpy] = [
  await openC(),
  await openPython("numba"),
  await openPython("jax"),
  await openPython("simpy"),
];
const times: Record<string, string | number>[] = [];
const answers: Record<string, string | number | undefined>[] = [];
const targets: Parameters<typeof printTarget>[] = [];

for (const name of ["mm1", "tandem8", "tandem64", "group"].filter(wanted) as (keyof typeof cases)[]) {
  const { title, units } = cases[name];
  const contenders: Record<string, () => Promise<number>> = {};
  const latest = new Map<string, Answer>();
  const enter = (program: string, size: number, run: (count: number) => Promise<Answer>) => {
    const steps = size / (name === "group" ? 4 : 1) / units;
    contenders[program] = async () => {
      latest.set(program, await run(steps));
      return (1e9 * latest.get(program)!.seconds) / (steps * units);
    };
  };
  const enterPeer = (program: string, peer: Peer | undefined, size: number, model: string = name) =>
    peer && enter(program, size, (count) => peer.run(model, count));

  enter("monro", sizes.monro, (count) => runMonro(cases[name], count));
  if (name === "mm1") enterPeer("C with an if", c, sizes.compiled, "mm1-if");
  enterPeer("C, branchless", c, sizes.compiled);
  enterPeer("numba", numba, sizes.compiled);
  enterPeer("JAX", jax, sizes.jax);
  enterPeer("SimPy, value alone", simpy, sizes.simpy);

  const best = await race(contenders, 3);
  times.push({ model: title, ...best });
  for (const [program, { mean, slope }] of latest)
    answers.push({ model: title, program, objective: mean, "first slope": slope });

  const compare = (
    program: string,
    label: string,
    ratio: (peer: number) => number,
    target: { atMost?: number; atLeast?: number },
  ) => program in best && targets.push([`${title}, ${label}`, ratio(best[program]!), target]);
  compare("C with an if", "monro's time over that of C with an if", (peer) => best.monro! / peer, { atMost: 1 });
  compare("numba", "monro's time over numba's (the goal is 1)", (peer) => best.monro! / peer, { atMost: 1.5 });
  compare("JAX", "JAX's time over monro's", (peer) => peer / best.monro!, { atLeast: 3 });
  compare("SimPy, value alone", "SimPy's time over monro's", (peer) => peer / best.monro!, { atLeast: 300 });
}
if (wanted("processes")) targets.push(...(await raceProcesses(c, simpy)));
for (const peer of [c, numba, jax, simpy]) peer?.close();

printTable("What each program found. For the group, the slope is the pathwise part alone.", answers);
printTable("Nanoseconds of CPU time for a customer at a station, or a component at a visit", times);
for (const target of targets) printTarget(...target);

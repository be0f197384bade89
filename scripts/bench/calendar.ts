// An event of a model written on the calendar, with its derivative, beside the same event in SimPy without one.
import { cases, runMonro } from "./peers/cases.ts";
import { openPython } from "./peers/peer.ts";
import { printTable, printTarget } from "./support/report.ts";
import { race } from "./support/timing.ts";

const events = { monro: 3e7, simpy: 1e5 };

const simpy = await openPython("simpy");
if (simpy !== undefined) {
  const found = { monro: NaN, simpy: NaN };
  const contender =
    (name: keyof typeof events, run: (count: number) => Promise<{ seconds: number; mean: number }>) => async () => {
      const { seconds, mean } = await run(events[name]);
      found[name] = mean;
      return (1e9 * seconds) / events[name];
    };
  const best = await race({
    monro: contender("monro", (count) => runMonro(cases.priority, count)),
    simpy: contender("simpy", (count) => simpy.run("priority", count)),
  });
  simpy.close();

  printTable("A two-class priority queue. An event is an arrival or a departure.", [
    { program: "monro, with the pathwise derivative", "ns an event": best.monro, objective: found.monro },
    { program: "SimPy, value alone", "ns an event": best.simpy, objective: found.simpy },
  ]);
  printTarget("SimPy's time over monro's", best.simpy / best.monro, { atLeast: 20 });
}

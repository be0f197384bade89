// How large should the two buffers of a line of three machines be? A buffer keeps the line going while a machine is
// broken, but each place in it costs money. One mechanic repairs all three. Times are in minutes.
// Run it with `monro trace production-line.ts` and `monro tune production-line.ts`.
import { defineModel, type Process, Simulation } from "monro";

export default defineModel({
  parameters: {
    places: { start: 0, min: 0, max: 15, integer: true },
    cycles: [1.8, 2, 1.8],
    life: 80,
    repair: 8,
    shift: 240,
    margin: 10,
    placeCost: 15,
  },
  simulate(p, random) {
    const sim = new Simulation();
    const mechanic = sim.resource(1, "mechanic");
    const buffers = [sim.store<number>(p.places, "first buffer"), sim.store<number>(p.places, "second buffer")];
    const isDown = p.cycles.map(() => false);
    let made = 0;

    function* machine(index: number) {
      const [work, repairs] = [random.stream(`work ${index}`), random.stream(`repairs ${index}`)];
      for (;;) {
        const begun = index === 0 ? sim.now : yield* buffers[index - 1]!.get();
        let left = yield* sim.wait(p.cycles[index]! * work.uniform(0.7, 1.3));
        while (left > 0) {
          isDown[index] = true;
          yield* mechanic.use(repairs.exponential(p.repair));
          isDown[index] = false;
          left = yield* sim.wait(left);
        }
        if (index < buffers.length) yield* buffers[index]!.put(begun);
        else {
          made++;
          sim.record("lead time", sim.now - begun);
        }
      }
    }

    // A machine that is starved or blocked cannot be interrupted, so it fails only while it works.
    function* failures(index: number, working: Process) {
      for (;;) {
        yield* sim.wait(random.stream(`lives ${index}`).exponential(p.life));
        if (!isDown[index]) working.interrupt();
      }
    }

    for (let index = 0; index < p.cycles.length; index++) sim.start(failures(index, sim.start(machine(index))));
    sim.run(p.shift);
    return { made, mechanicBusy: mechanic.utilisation };
  },
  goal: "maximize",
  objective: (mean, p) => p.margin * mean.made - p.placeCost * 2 * p.places,
});

// A hand-written event loop: a sorted list, a switch and a queue.
export default {
  parameters: { spacing: { start: 1, min: 0.3, max: 3 }, patients: 5 },
  simulate(p, random) {
    const events = [];
    const waiting = [];
    const schedule = (time, type) => {
      const at = events.findIndex((event) => event.time > time);
      events.splice(at === -1 ? events.length : at, 0, { time, type });
    };
    for (let i = 0; i < p.patients; i++) schedule(i * p.spacing + random.uniform(0, 0.4), "arrive");
    let busy = false;
    let waited = 0;
    let closing = 0;
    while (events.length) {
      const { time, type } = events.shift();
      switch (type) {
        case "arrive":
          waiting.push(time);
          break;
        case "leave":
          busy = false;
          closing = time;
          break;
        default:
          throw new Error(`unknown event ${type}`);
      }
      if (!busy && waiting.length > 0) {
        busy = true;
        waited += time - waiting.shift();
        schedule(time + random.stream("visits").exponential(1), "leave");
      }
    }
    return waited + 0.5 * closing;
  },
};

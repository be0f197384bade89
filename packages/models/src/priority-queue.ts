import { Calendar, defineModel } from "@monro/simulation";

/** One server and two classes. An urgent customer goes first, but interrupts nobody, and costs more while present. */
export const priorityQueue = defineModel({
  parameters: {
    service: { start: 0.7, min: 0.05, max: 0.9 },
    arrivalRate: 1,
    urgentShare: 0.3,
    urgentCost: 4,
    price: 2,
  },
  initial: () => ({ calendar: new Calendar(), urgent: 0, routine: 0, expecting: false, serving: false }),
  step(queue, p, random) {
    const { calendar } = queue;
    if (!queue.expecting) calendar.schedule(random.stream("arrivals").exponential(1 / p.arrivalRate), "arrival");
    if (!queue.serving && queue.urgent + queue.routine > 0) {
      calendar.schedule(random.stream("services").exponential(p.service), queue.urgent > 0 ? "urgent" : "routine");
      queue.serving = true;
    }
    const event = calendar.next();
    const cost = (p.urgentCost * queue.urgent + queue.routine) * calendar.elapsed;
    queue.expecting = event !== "arrival";
    if (event === "arrival") {
      if (random.stream("classes").bernoulli(p.urgentShare)) queue.urgent++;
      else queue.routine++;
    } else {
      if (event === "urgent") queue.urgent--;
      else queue.routine--;
      queue.serving = false;
    }
    return { cost, time: calendar.elapsed };
  },
  // A routine customer has just found the system empty.
  regenerates: (queue) => queue.calendar.size === 0 && queue.routine === 1,
  objective: (mean, p) => mean.cost / mean.time + p.price / p.service,
});

import { defineGsmp } from "@monro/simulation";

/** One server with room for `room` customers in all. An arrival that finds it full is lost. */
export const mm1k = defineGsmp({
  parameters: {
    rate: { start: 3, min: 0.5, max: 4 },
    room: { start: 10, min: 1, max: 15, integer: true },
    arrivalRate: 1,
    lossCost: 10,
    price: 3,
  },
  initial: () => ({ present: 0 }),
  events: {
    arrival: {
      clock: (_queue, p, random) => random.exponential(1 / p.arrivalRate),
      happen(queue, p) {
        if (queue.present < p.room) queue.present++;
      },
    },
    departure: {
      active: (queue) => queue.present > 0,
      clock: (_queue, p, random) => random.exponential(1 / p.rate),
      happen: (queue) => queue.present--,
    },
  },
  measure: (queue, time, p, event) => ({
    area: queue.present * time,
    losses: event === "arrival" && queue.present === p.room ? 1 : 0,
    time,
  }),
  regenerates: (queue) => queue.present === 1,
  objective: (mean, p) => (mean.area + p.lossCost * mean.losses) / mean.time + p.price * p.rate,
});

import { defineModel } from "@monro/simulation";

/**
 * The number of customers in a busy period of an M/M/1 queue with arrival rate 1 and mean service time `theta`
 * (L'Ecuyer 1995, §4.3). Its mean is 1 / (1 − `theta`).
 */
export const busyCycle = defineModel({
  parameters: { theta: { start: 0.5, min: 0.01, max: 0.99 } },
  simulate(p, random) {
    let customers = 0;
    let backlog = 0;
    do {
      customers++;
      backlog += random.exponential(p.theta) - random.exponential(1);
    } while (backlog > 0);
    return customers;
  },
});

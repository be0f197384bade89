// An epidemiologist's chain binomial model, with a history of copied states.
const START = Object.freeze({ susceptible: 20, infected: 2 });

export default {
  parameters: { distancing: { start: 0.3, min: 0, max: 0.95 }, contact: 0.08 },
  simulate(p, random) {
    const history = [structuredClone(START)];
    do {
      const { susceptible, infected } = history.at(-1);
      const risk = 1 - (1 - p.contact * (1 - p.distancing)) ** infected;
      const cases = random.binomial(susceptible, risk);
      history.push({ susceptible: susceptible - cases, infected: cases });
    } while (history.length < 4 && history.at(-1).infected > 0);
    return START.susceptible - history.at(-1).susceptible + 5 * p.distancing ** 2;
  },
};

// A site engineer's retries: exceptions, try/finally, an options object.
class Timeout extends Error {
  constructor(after) {
    super("timed out");
    this.after = after;
  }
}

function call(random, { timeout, median = 1 } = {}) {
  const latency = random.lognormal(Math.log(median), 1);
  if (latency > timeout) throw new Timeout(timeout);
  return latency;
}

export default {
  parameters: { timeout: { start: 2, min: 0.2, max: 10 }, backoff: { start: 0.2, min: 0, max: 2 } },
  simulate(p, random) {
    let elapsed = 0;
    let load = 0;
    for (let attempt = 0; attempt < 3; attempt++) {
      try {
        elapsed += call(random, { timeout: p.timeout * 1.5 ** attempt });
        break;
      } catch (error) {
        if (!(error instanceof Timeout)) throw error;
        elapsed += error.after + p.backoff * 2 ** attempt;
      } finally {
        load += 1;
      }
    }
    return elapsed + 2 * load;
  },
};

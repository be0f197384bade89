// A backend developer's cache: a Map with string keys, optional chaining, template strings.
export default {
  parameters: { ttl: { start: 2, min: 0.1, max: 20 }, popularity: [5, 3, 1] },
  simulate(p, random) {
    const cache = new Map();
    const stats = { misses: 0, staleness: 0 };
    let now = 0;
    for (const _ of Array(10).keys()) {
      now += random.exponential(0.7);
      const key = `item:${random.categorical(p.popularity)}`;
      if ((cache.get(key)?.expires ?? -Infinity) > now) {
        stats.staleness += now - cache.get(key).stored;
        continue;
      }
      stats.misses++;
      cache.set(key, { stored: now, expires: now + p.ttl });
    }
    return stats.misses + 0.2 * stats.staleness;
  },
};

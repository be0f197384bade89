// A long run with a state of records: least work left, a Set and indexOf.
export default {
  parameters: { fast: { start: 0.9, min: 0.3, max: 1.5 }, slow: 1.5 },
  initial: () => ({ backlog: [0, 0], used: new Set(), served: 0 }),
  step(state, p, random) {
    const gap = random.exponential(1);
    state.backlog = state.backlog.map((work) => Math.max(0, work - gap));
    const server = state.backlog.indexOf(Math.min(...state.backlog));
    state.backlog[server] += random.exponential([p.fast, p.slow][server]);
    state.used.add(server);
    state.served++;
    return state.backlog[server] + 0.2 / p.fast;
  },
};

// A long run for a home battery: a table of strategies, logical assignment and a sign.
const strategies = {
  charge(state, amount) {
    state.charge += amount;
    return amount;
  },
  discharge(state, amount) {
    const drawn = Math.min(amount, state.charge);
    state.charge -= drawn;
    return -drawn;
  },
};

export default {
  parameters: { buyBelow: { start: 0.9, min: 0.2, max: 2 }, capacity: { start: 2.5, min: 1, max: 8 } },
  initial() {
    return { charge: 0 };
  },
  step(state, p, random) {
    state.lastFlow ??= 0;
    const price = random.lognormal(0, 0.4);
    const action = price < p.buyBelow ? "charge" : "discharge";
    const room = action === "charge" ? p.capacity - state.charge : Number.MAX_VALUE;
    const flow = strategies[action](state, Math.min(room, random.uniform(0.5, 1.5)));
    const wear = 0.05 * Math.abs(flow - state.lastFlow) + (Math.sign(price - p.buyBelow) + 1) * 0.01;
    state.lastFlow = flow;
    return price * flow + wear + 0.02 * p.capacity;
  },
};

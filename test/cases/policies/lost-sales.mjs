// Lost sales with a lead time of 4. The order comes from a neural network with 97 weights.
const L = 4,
  H = 16;
const size = H * L + H + H + 1;
const start = Array.from({ length: size }, (_, i) => 0.3 * Math.sin(1 + i * i * 12.9898));
export default {
  parameters: { w: { start }, penalty: 9 },
  initial: () => ({ stock: [5, 5, 5, 5] }),
  step(s, p, random) {
    let order = p.w[size - 1] + 4;
    for (let j = 0; j < H; j++) {
      let a = p.w[H * L + j];
      for (let i = 0; i < L; i++) a += (p.w[j * L + i] * (s.stock[i] - 5)) / 5;
      order += p.w[H * L + H + j] * Math.tanh(a);
    }
    order = Math.max(0, order);
    const demand = random.poisson(5);
    const left = Math.max(0, s.stock[0] - demand);
    const lost = Math.max(0, demand - s.stock[0]);
    s.stock[0] = left + s.stock[1];
    for (let i = 1; i < L - 1; i++) s.stock[i] = s.stock[i + 1];
    s.stock[L - 1] = order;
    return left + p.penalty * lost;
  },
};

export const reference = { best: 6.8359, method: "relative value iteration over whole orders" };

// A planner's critical path: a graph in an object, recursion and a memo.
const TASKS = {
  design: { days: [2, 4, 8], after: [] },
  build: { days: [4, 6, 12], after: ["design"] },
  manual: { days: [3, 7, 11], after: ["design"] },
  ship: { days: [1, 2, 3], after: ["build", "manual"] },
};

export default {
  parameters: { overtime: { start: 1.1, min: 1, max: 2 }, promised: { start: 15, min: 5, max: 30 } },
  simulate(p, random) {
    const memo = new Map();
    function finish(name) {
      if (!memo.has(name)) {
        const { days, after } = TASKS[name];
        const pace = name === "build" ? p.overtime : 1;
        memo.set(name, Math.max(0, ...after.map(finish)) + random.triangular(...days) / pace);
      }
      return memo.get(name);
    }
    const end = Math.max(...Object.keys(TASKS).map(finish));
    return (end > p.promised ? 10 : 0) + 0.5 * p.promised + 3 * p.overtime ** 2;
  },
};

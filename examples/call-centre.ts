// How many agents does a call centre need, if 80% of calls must be answered within 20 seconds and at most 3% of
// callers may hang up? Times are in minutes. Run it with `monro tune call-centre.ts`.
import { defineModel } from "monro";

export default defineModel({
  parameters: {
    agents: { start: 30, min: 1, max: 60, integer: true },
    callsPerMinute: 4,
    talk: 3,
    patience: 2,
    answerWithin: 20 / 60,
  },
  // How long after the next call each agent comes free.
  initial: (p) => ({ busyFor: new Array<number>(p.agents).fill(0) }),
  // One caller, who gets the agent that comes free first, or hangs up before then.
  step({ busyFor }, p, random) {
    const talk = random.exponential(p.talk);
    const patience = random.exponential(p.patience);
    const gap = random.exponential(1 / p.callsPerMinute);

    const wait = Math.min(...busyFor);
    const hangsUp = patience < wait;
    if (!hangsUp) busyFor[busyFor.indexOf(wait)] = wait + talk;
    for (const [agent, time] of busyFor.entries()) busyFor[agent] = Math.max(0, time - gap);
    return { prompt: !hangsUp && wait <= p.answerWithin ? 1 : 0, lost: hangsUp ? 1 : 0 };
  },
  objective: (_mean, p) => p.agents,
  constraints: (mean) => ({ serviceLevel: 0.8 - mean.prompt, lostCalls: mean.lost - 0.03 }),
});

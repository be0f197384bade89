// CHESS-1 as defined by SimOpt (commit a20980b): how far apart may two players' ratings be for a match, if matches
// should be close and the mean wait must not pass 5 minutes?
export default {
  parameters: { window: { start: 150, min: 0, max: 2400 } },
  simulate(p, random) {
    const lobby = [];
    let now = 0;
    let waited = 0;
    let apart = 0;
    let games = 0;
    for (let player = 0; player < 1000; player++) {
      now += random.exponential(1);
      let rating;
      do rating = random.normal(1200, 515.8);
      while (rating < 0 || rating > 2400);
      const at = lobby.findIndex((other) => Math.abs(other.rating - rating) <= p.window);
      if (at < 0) {
        lobby.push({ rating, since: now });
        continue;
      }
      const [rival] = lobby.splice(at, 1);
      waited += now - rival.since;
      apart += Math.abs(rival.rating - rating);
      games++;
    }
    for (const other of lobby) waited += now - other.since;
    return { mismatch: games > 0 ? apart / games : 0, wait: waited / 1000 };
  },
  objective: (mean) => mean.mismatch,
  constraints: (mean) => ({ wait: mean.wait - 5 }),
};

export const reference = {
  simopt: "CHESS-1",
  budget: 1000,
  start: 72.51,
  best: 64.8,
  peerGap: 0.66,
  method:
    "Best: the window of 133.8 ± 0.2 at which the mean wait is 5, standard error 0.1. Peer: random search (3 of 10 infeasible), the final points of SimOpt's 10 stored runs, judged with this model on common random numbers.",
};

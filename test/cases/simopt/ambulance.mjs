// AMBULANCE-1 as defined by SimOpt (commit a20980b): place two more ambulance bases in a 20 by 20 city that has
// three, so that the mean response time over one day is least. A call that is still waiting at midnight is not counted.
export default {
  parameters: { places: { start: [6, 6, 6, 6], min: 0, max: 20 } },
  simulate(p, random) {
    const east = [15, 5, 5, p.places[0], p.places[2]];
    const north = [15, 15, 5, p.places[1], p.places[3]];
    const backAt = [0, 0, 0, 0, 0];
    let total = 0;
    let served = 0;
    for (let now = random.exponential(10); now < 1440; now += random.exponential(10)) {
      const x = 20 * random.beta(2, 1);
      const y = 20 * random.beta(2, 1);
      const onScene = random.exponential(10);
      let sent = -1;
      let nearest = Infinity;
      let firstBack = 0;
      for (let i = 0; i < 5; i++) {
        if (backAt[i] < backAt[firstBack]) firstBack = i;
        if (backAt[i] > now) continue;
        const distance = Math.abs(east[i] - x) + Math.abs(north[i] - y);
        if (distance < nearest) {
          nearest = distance;
          sent = i;
        }
      }
      if (sent < 0) sent = firstBack;
      const leaves = Math.max(now, backAt[sent]);
      if (leaves >= 1440) break;
      const drive = Math.abs(east[sent] - x) + Math.abs(north[sent] - y);
      backAt[sent] = leaves + 2 * drive + onScene;
      total += leaves - now + drive;
      served++;
    }
    return total / served;
  },
};

export const reference = {
  simopt: "AMBULANCE-1",
  budget: 1000,
  start: 16.09,
  best: 8.43,
  peerGap: 0.106,
  method:
    "Best: compass search from two basins, at (15.74, 11.19, 15.18, 17.13), standard error 0.01. Peer: ADAM, the final points of SimOpt's 10 stored runs, judged with this model on common random numbers.",
};

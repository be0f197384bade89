// A textbook exercise: var, C-style loops, function declarations.
// biome-ignore-all lint/complexity/useMathMinMax: the style is the point
function firstFree(freeAt) {
  var best = 0;
  var i;
  for (i = 1; i < freeAt.length; i++) {
    if (freeAt[i] < freeAt[best]) best = i;
  }
  return best;
}

export default {
  parameters: { service: { start: 2.2, min: 0.5, max: 4 }, tellers: 3 },
  simulate(p, random) {
    var freeAt = new Array(p.tellers).fill(0);
    var clock = 0;
    var waited = 0;
    var n, teller, begin;
    for (n = 0; n < 12; n++) {
      clock += random.exponential(1);
      teller = firstFree(freeAt);
      begin = freeAt[teller] > clock ? freeAt[teller] : clock;
      waited += begin - clock;
      freeAt[teller] = begin + random.exponential(p.service);
    }
    return waited / 12 + 4 / p.service;
  },
};

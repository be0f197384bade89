// An actuary's layer of reinsurance, with helpers on the model itself and money rounded to cents.
export default {
  parameters: { retention: { start: 2.4, min: 0.5, max: 10 }, claimRate: { start: 2, min: 0.5, max: 5 } },
  simulate(p, random) {
    const claims = Array.from({ length: random.poisson(p.claimRate) }, () => random.stream("sizes").lognormal(0, 0.8));
    let kept = 0;
    claims.forEach((claim) => {
      kept += claim - Math.max(claim - p.retention, 0);
    });
    const premium = 4 * Math.exp(-p.retention / 2);
    return Math.round((kept + premium) * 100) / 100 + +(kept > 6) * 5;
  },
};

// A game designer's duel: closures as objects, flags in bits, a labelled loop.
const STUNNED = 1 << 0;
const ENRAGED = 1 << 1;

function fighter(health, attack) {
  let flags = 0;
  return {
    get alive() {
      return health > 0;
    },
    hurt(damage) {
      health -= damage;
      flags |= damage > 4 ? STUNNED : ENRAGED;
    },
    strike(random) {
      const power = flags & STUNNED ? 0.5 : flags & ENRAGED ? 1.2 : 1;
      flags &= ~STUNNED;
      return power * attack * random.uniform(0.5, 1.5);
    },
  };
}

export default {
  parameters: { bossAttack: { start: 3.2, min: 1, max: 8 } },
  simulate(p, random) {
    let [active, passive] = [fighter(10, 3), fighter(10, p.bossAttack)];
    const hero = active;
    duel: for (let round = 0; round < 10; round++) {
      for (let turn = 0; turn < 2; turn++) {
        passive.hurt(active.strike(random));
        if (!passive.alive) break duel;
        [active, passive] = [passive, active];
      }
    }
    return Number(hero.alive);
  },
};

import { defineModel } from "@monro/simulation";

/** Keeps components of one age together where the two thresholds are equal. */
const ROUNDING = 1e-9;

/**
 * The two thresholds of L'Ecuyer (1990, §4.9). A visit is made when a component fails or reaches `age`. It renews that
 * component, and every other that has reached `opportunityAge`. The objective is the cost per unit of time.
 */
export const groupReplacement = defineModel({
  parameters: {
    age: { start: 0.9, min: 0.3, max: 1.3 },
    opportunityAge: { start: 0.5, min: 0, max: 0.7 },
    components: 5,
    visitCost: 2,
    componentCost: 1,
    failurePenalty: 4,
    shape: 3,
    scale: 1,
  },
  initial: (p) => ({
    ages: new Array<number>(p.components).fill(0),
    lives: new Array<number>(p.components).fill(0),
    isNew: new Array<boolean>(p.components).fill(true),
  }),
  // From one visit to the next.
  step({ ages, lives, isNew }, p, random) {
    let time = Infinity;
    let first = 0;
    for (let i = 0; i < p.components; i++) {
      // A draw for every component, new or not, keeps runs with different thresholds on the same numbers.
      const life = random.weibull(p.shape, p.scale);
      if (isNew[i]) lives[i] = life;
      const due = Math.min(lives[i]!, p.age) - ages[i]!;
      if (due < time) {
        time = due;
        first = i;
      }
    }
    let cost = lives[first]! < p.age ? p.visitCost + p.failurePenalty : p.visitCost;
    for (let i = 0; i < p.components; i++) {
      const age = ages[i]! + time;
      isNew[i] = i === first || age >= p.opportunityAge - ROUNDING;
      ages[i] = isNew[i] ? 0 : age;
      if (isNew[i]) cost += p.componentCost;
    }
    return { cost, time };
  },
  regenerates: ({ isNew }) => !isNew.includes(false),
  objective: (mean) => mean.cost / mean.time,
  constraints: (_mean, p) => ({ thresholdOrder: p.opportunityAge - p.age }),
});

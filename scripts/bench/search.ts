// tune with no flags on the problems of test/cases/search: whole numbers, kinks and steps.
// Flags: --seeds N, --only PATTERN.
import type { TuneResult } from "monro";
import { caseModel } from "./driver/cases.ts";
import { type ExactProblem, isWithin, reportOn, type Tolerances } from "./driver/exact-answers.ts";
import { pointOf } from "./driver/trials.ts";

const isFeasible = ({ constraints }: TuneResult) => Object.values(constraints).every(({ value }) => value <= 0);
const staffsWith32 = (result: TuneResult) => result.objective.value <= 32 && isFeasible(result);

const shifts = { model: await caseModel("search/shifts.mjs"), optimum: {}, best: 32, isRight: staffsWith32 };

/** A problem with a kink or a step. An answer is right where each parameter is within its tolerance of the optimum. */
async function rough(
  name: string,
  optimum: Record<string, number>,
  best: number,
  within: Tolerances,
): Promise<ExactProblem> {
  return { name, model: await caseModel(`search/${name}.mjs`), optimum, best, isRight: isWithin(optimum, within) };
}

const problems: ExactProblem[] = [
  await rough("empirical-life", { age: 4.4 }, 0.316831683, { age: [1e-3, 0] }),
  await rough("batch-capacity", { capacity: 26 }, 88.3867159, { capacity: [0, 1e-3] }),
  await rough("quantity-discount", { order: 120 }, 383.336906, { order: [0, 1e-3] }),
  await rough("project-deadline", { a: 4, b: 4.78587 }, 11.7831125, { a: [0.01, 0.01], b: [0.05, 0.05] }),
  await rough("appointments", { slot: 20 }, 92.1606445, { slot: [1e-3, 1e-3] }),
  await rough("cvar-ridge", { q: 47.127, v: -282.76 }, -244.4, { q: [0.5, 0.5], v: [3, 3] }),
  await rough("minimax", { speed: 2.5 }, 1, { speed: [0.025, 0.025] }),
  { name: "shifts", ...shifts },
  { name: "shifts, from a local optimum", ...shifts, options: { set: { shift: [5, 3, 8, 5, 0, 0, 7, 6, 5] } } },
  { name: "call-shifts", ...shifts, model: await caseModel("search/call-shifts.ts") },
  {
    name: "buffer-size",
    model: await caseModel("search/buffer-size.mjs"),
    optimum: { size: 16 },
    best: 16,
    isRight: (result) => pointOf(result).size === 16,
  },
  {
    name: "n-policy",
    model: await caseModel("search/n-policy.mjs"),
    optimum: { threshold: 4, rate: 1.417698 },
    best: 8.93920385,
    isRight: (result) => pointOf(result).threshold === 4 && Math.abs(Number(pointOf(result).rate) - 1.417698) < 0.03,
  },
];

await reportOn(problems);

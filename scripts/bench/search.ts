// tune with no flags on the problems of test/cases/search: whole numbers, kinks and steps.
// Flags: --seeds N, --only PATTERN.
import type { TuneResult } from "monro";
import { caseModel } from "./driver/cases.ts";
import { type ExactProblem, reportOn } from "./driver/exact-answers.ts";
import { pointOf } from "./driver/trials.ts";

const isFeasible = ({ constraints }: TuneResult) => Object.values(constraints).every(({ value }) => value <= 0);
const staffsWith32 = (result: TuneResult) => result.objective.value <= 32 && isFeasible(result);

const shifts = { model: await caseModel("search/shifts.mjs"), optimum: {}, best: 32, isRight: staffsWith32 };

const problems: ExactProblem[] = [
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

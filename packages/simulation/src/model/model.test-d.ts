// Checked by the compiler, and never run.
import { defineModel } from "./define-model.ts";
import type { ByConstraint, ByFreeParameter, ByOutput, Model } from "./model.ts";
import { pooled } from "./pooled.ts";

type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
declare function holds<_Claim extends true>(): void;

const replacement = defineModel({
  parameters: { age: { start: 1, min: 0 }, costs: { start: [1, 5] }, shape: { value: 2, stderr: 0.1 }, law: "weibull" },
  simulate(p, random) {
    holds<Same<typeof p, { readonly age: number; readonly costs: readonly number[]; shape: number; law: string }>>();
    const life = random.weibull(p.shape, 1);
    if (life < p.age) return { cost: 5, time: life };
    // @ts-expect-error: there is no such parameter
    return { cost: 1, time: Number(p.aeg) };
  },
  // @ts-expect-error: there is no such output
  objective: (mean) => mean.cost / mean.tiem,
});

const queue = defineModel({
  parameters: { service: { start: 0.5 } },
  initial: () => ({ wait: 0 }),
  step(state, p, random) {
    holds<Same<typeof state, { wait: number }>>();
    return state.wait + random.exponential(p.service) > 1 ? 1 : 0;
  },
  objective(late) {
    holds<Same<typeof late, number>>();
    return late;
  },
});

const outside = defineModel({
  parameters: {},
  simulate: async (_p, random) => ({ seed: random.seed() }),
  objective: (mean) => mean.seed,
});

const annotated: Model = {
  parameters: { x: { start: 1 } },
  simulate: (p, random) => ({ cost: random.normal(p.x, 1) }),
  objective: (mean) => mean.cost,
};

holds<Same<ByFreeParameter<typeof replacement, string>, { age: string; costs: string[] }>>();
holds<Same<ByFreeParameter<URL, string>, Record<string, string | string[]>>>();
holds<Same<ByOutput<typeof replacement, string>, { cost: string; time: string }>>();
holds<Same<ByOutput<typeof queue, string>, string>>();
[replacement, queue, outside, annotated] satisfies Model[];

const hourly = defineModel({
  parameters: { staff: { start: [1, 2] } },
  simulate: (p) => ({ late: p.staff.map((staff) => 1 / staff), north: { wait: pooled([1, 2]) } }),
  objective: (mean, _p, law) => mean.north.wait + law.north.wait.quantile(0.9) + law.late[0]!.shareAbove(1),
  constraints: (mean) => ({ late: mean.late.map((share) => share - 0.1) }),
  labels: { staff: { label: "Staff" }, "late[1]": { unit: "%" }, "north.wait": { unit: "min" }, objective: {} },
});

defineModel({
  parameters: { staff: { start: 1 } },
  // @ts-expect-error: there is no such name
  labels: { wait: { unit: "min" }, wiat: { label: "Wait" } },
  simulate: (p) => ({ wait: 1 / p.staff }),
  objective: (mean) => mean.wait,
});

defineModel({
  parameters: { staff: { start: 1 } },
  labels: { wait: { unit: "min" }, short: { label: "Short waits" } },
  simulate: (p) => ({ wait: 1 / p.staff }),
  objective: (mean) => mean.wait,
  constraints: (mean) => ({ short: mean.wait - 1 }),
});

holds<Same<ByOutput<typeof hourly, string>, { late: string[]; north: { wait: string } }>>();
holds<Same<ByConstraint<typeof hourly, string>, { late: string[] }>>();
holds<Same<ByConstraint<typeof replacement, string>, Readonly<Record<string, string>>>>();
holds<Same<ByConstraint<URL, string>, Readonly<Record<string, string>>>>();
hourly satisfies Model;
hourly.objective!({ late: [], north: { wait: 1 } }, { staff: [] });

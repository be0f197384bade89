import { type DrawMode, NotCompilable, type Subject } from "../../engine.ts";
import { resultShape } from "../../replay/outputs.ts";
import type { StatePath } from "../../state-paths.ts";
import { type Operand, Variable } from "../ir/expression.ts";
import type { Program } from "../ir/program.ts";
import { assign } from "../ir/statement.ts";
import { BindingTimes, startAgain } from "./binding-times.ts";
import { Context } from "./context.ts";
import { inline } from "./inline.ts";
import { readMember } from "./members.ts";
import { toNumber, toTest } from "./operators.ts";
import { outputsOf } from "./outputs.ts";
import { constant, readOnly, scalar, type Value } from "./value.ts";

/** What a program is made for. */
export interface Purpose {
  readonly drawMode: DrawMode | undefined;
  readonly countsRegenerations: boolean;
  readonly watched?: readonly StatePath[] | undefined;
}

/** Turns one model into programs. What it learns in making one saves attempts at the next. */
export class ModelLowering {
  readonly #subject: Subject;
  readonly #settled: ReadonlyMap<number, number>;
  #lessons = new BindingTimes();

  /** `settled` gives the coordinates that are to be constants, with their values. */
  constructor(subject: Subject, settled: ReadonlyMap<number, number>) {
    this.#subject = subject;
    this.#settled = settled;
  }

  lower(purpose: Purpose): Program {
    const { model } = this.#subject.problem;
    for (;;) {
      const lessons = this.#lessons;
      const context = new Context(lessons, purpose.drawMode, lessons.sourceOf(model.step ?? model.simulate!), inline);
      try {
        const program = this.#attempt(context, purpose);
        if (!context.isVoid) return program;
      } catch (thrown) {
        if (thrown !== startAgain && !(thrown instanceof NotCompilable)) throw thrown;
        if (context.isVoid) continue;
        if (!lessons.mayUnrollMore) throw thrown;
        this.#lessons = new BindingTimes(lessons);
      }
    }
  }

  #attempt(context: Context, { countsRegenerations, watched: paths = [] }: Purpose): Program {
    const { problem, outputs: names } = this.#subject;
    const { model } = problem;
    const { code } = context;
    const callModel = (fn: unknown, ...args: Value[]) => context.inline(constant(fn), constant(model), args);
    const random: Value = { kind: "stream", name: "" };
    const theta = problem.coordinates.map(() => new Variable("float", true));
    const coordinates = theta.map((variable, i) => this.#settled.get(i) ?? variable);
    const outputs = (names ?? [""]).map(() => new Variable());
    const regenerations = new Variable();
    const watched = paths.map(() => new Variable());
    const addTo = (total: Variable, term: Operand) =>
      code.emit(assign(total, code.compute("add", code.snapshot(total), term)));

    let state: Value | undefined;
    const initial = code.routine(() => {
      if (!problem.longRun) return;
      // The state must keep what it takes from theta when theta moves on, so it gets copies.
      const copies = coordinates.map((x) => (typeof x === "number" ? x : code.snapshot(x)));
      state = callModel(model.initial, this.#parameters(context, copies), random);
    });
    if (problem.longRun && state === undefined) context.refuse("initial always throws");

    const call = code.routine(() => {
      const p = this.#parameters(context, coordinates);
      const result = state ? callModel(model.step, state, p, random) : callModel(model.simulate, p, random);
      for (const [i, output] of outputsOf(context, result, resultShape(this.#subject)).entries())
        addTo(outputs[i]!, output);
      for (const [i, path] of paths.entries()) {
        const value = path.reduce((owner: Value, key) => readMember(context, owner, constant(key)), state!);
        code.emit(assign(watched[i]!, toNumber(context, value)));
      }
      if (!countsRegenerations || model.regenerates === undefined || state === undefined) return;
      context.watching = false;
      addTo(regenerations, code.compute("toFloat", toTest(context, callModel(model.regenerates, state))));
    });
    return { prepare: code.prepare, initial, call, theta, outputs, score: context.score, regenerations, watched };
  }

  #parameters(context: Context, coordinates: readonly Operand[]): Value {
    const { problem } = this.#subject;
    const made = { origin: context.node, region: undefined };
    const fixed = Object.entries(problem.parametersAt(problem.start));
    const fields = new Map(fixed.map(([name, value]) => [name, readOnly(constant(value))]));
    const values = problem
      .withTexts(coordinates)
      .map((item) => (typeof item === "string" ? constant(item) : scalar(item)));
    for (const [name, value] of Object.entries(problem.byParameter(values))) {
      fields.set(
        name,
        readOnly(Array.isArray(value) ? { kind: "list", ...made, items: value.map(readOnly), typed: false } : value),
      );
    }
    return { kind: "record", ...made, fields };
  }
}

import { type DrawMode, NotCompilable, orRefusal, type Subject } from "../../engine.ts";
import { resultShape } from "../../replay/outputs.ts";
import type { StatePath } from "../../state-paths.ts";
import { type Operand, Variable } from "../ir/expression.ts";
import type { Program } from "../ir/program.ts";
import { assign } from "../ir/statement.ts";
import { BindingTimes } from "./binding-times.ts";
import { callFunction } from "./calls.ts";
import { Context, type Steps } from "./context.ts";
import { inline, runGenerator } from "./inline.ts";
import { closeList } from "./lists.ts";
import { readMember } from "./members.ts";
import { moveToHeap } from "./move-to-heap.ts";
import { toNumber, toTest } from "./operators.ts";
import { outputsOf } from "./outputs.ts";
import { isCurrent } from "./storage.ts";
import { constant, type List, type RecordValue, readOnly, scalar, type Value } from "./value.ts";

/** What a program is made for. */
export interface Purpose {
  readonly drawMode: DrawMode | undefined;
  readonly countsRegenerations: boolean;
  readonly watched?: readonly StatePath[] | undefined;
}

const steps: Steps = { inline, runGenerator, moveToHeap, call: callFunction };

const PLAIN: Purpose = { drawMode: undefined, countsRegenerations: false };

/** A program, and the facts with which it was made. */
interface Lowered {
  readonly program: Program;
  readonly times: BindingTimes;
}

/**
 * Turns one model into programs. Each starts from what was learned in making the plain one, and from nothing else. So
 * it mostly takes one attempt, and is the same whatever a thread has compiled before.
 */
export class ModelLowering {
  readonly #subject: Subject;
  readonly #settled: ReadonlyMap<number, number>;
  #plain: Lowered | undefined;

  /** `settled` gives the coordinates that are to be constants, with their values. */
  constructor(subject: Subject, settled: ReadonlyMap<number, number>) {
    this.#subject = subject;
    this.#settled = settled;
  }

  lower(purpose: Purpose): Program {
    this.#plain ??= this.#lowerPlain();
    const { program, times } = this.#plain;
    if (!purpose.drawMode && !purpose.countsRegenerations && !purpose.watched?.length) return program;
    const { count } = times;
    const lowered = this.#settle(times, purpose, false);
    if (times.count > count) this.#plain = undefined;
    if (lowered instanceof NotCompilable) throw lowered;
    return lowered.program;
  }

  #lowerPlain(): Lowered {
    const first = new BindingTimes();
    const rolled = this.#settle(first, PLAIN, false);
    const isRefused = rolled instanceof NotCompilable;
    // Unrolling more may spare a model its refusal, or keep its arrays out of the heap.
    if (first.mayUnrollMore && (isRefused || rolled.isWorthUnrolling)) {
      const unrolled = this.#settle(new BindingTimes(first, true), PLAIN, !isRefused);
      if (!(unrolled instanceof NotCompilable)) return unrolled;
    }
    if (isRefused) throw rolled;
    return rolled;
  }

  /** Makes attempts until one learns nothing. */
  #settle(times: BindingTimes, purpose: Purpose, mustStayFlat: boolean) {
    const { model, coordinates } = this.#subject.problem;
    const maySettle = coordinates.some(({ kind }, i) => kind === "integer" && !this.#settled.has(i));
    for (;;) {
      const context = new Context(times, purpose.drawMode, times.sourceOf(model.step ?? model.simulate!), steps);
      Object.assign(context, { mustStayFlat, maySettle });
      const outcome = orRefusal(() => this.#attempt(context, purpose));
      if (outcome instanceof NotCompilable && context.isHopeless) return outcome;
      times.pruneForms((alternative, earlier) => isCurrent(context, alternative, earlier));
      if (context.isVoid) continue;
      if (!(outcome instanceof NotCompilable))
        return { program: outcome, times, isWorthUnrolling: context.usesObjects && context.resumers.size === 0 };
      // The refused code may be that for an alternative which only an earlier attempt could store.
      if (!times.emptyMixedForms()) return outcome;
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

    let isFinished = false;
    // The objects of a step are made many times in the life of a chain.
    if (problem.longRun) code.round = Symbol();
    const call = code.routine(() => {
      const p = this.#parameters(context, coordinates);
      const result = state ? callModel(model.step, state, p, random) : callModel(model.simulate, p, random);
      for (const [i, output] of outputsOf(context, result, resultShape(this.#subject)).entries())
        addTo(outputs[i]!, output);
      isFinished = true;
      for (const [i, path] of paths.entries()) {
        const value = path.reduce((owner: Value, key) => readMember(context, owner, constant(key)), state!);
        code.emit(assign(watched[i]!, toNumber(context, value)));
      }
      if (!countsRegenerations || model.regenerates === undefined || state === undefined) return;
      context.watching = false;
      addTo(regenerations, code.compute("toFloat", toTest(context, callModel(model.regenerates, state))));
    });
    const failure = isFinished ? undefined : code.lastFailure?.();
    if (failure instanceof NotCompilable) throw failure;
    return { prepare: code.prepare, initial, call, theta, outputs, score: context.score, regenerations, watched };
  }

  #parameters(context: Context, coordinates: readonly Operand[]): Value {
    const { problem } = this.#subject;
    const origin = context.origin.child(context.code.round === undefined ? "parameters" : "the parameters of a step");
    const listOf = (name: string, items: Value[]) => {
      const list: List = { kind: "list", items: items.map(readOnly), typed: false, isFrozen: true };
      return closeList(context, context.born(list, origin.child(name)));
    };
    const fixed = Object.entries(problem.parametersAt(problem.start));
    const fields = new Map(fixed.map(([name, value]) => [name, readOnly(constant(value))]));
    const values = problem
      .withTexts(coordinates)
      .map((item) => (typeof item === "string" ? constant(item) : scalar(item)));
    for (const [name, value] of Object.entries(problem.byParameter(values))) {
      fields.set(name, readOnly(Array.isArray(value) ? listOf(name, value) : value));
    }
    const record: RecordValue = { kind: "record", fields, prototype: undefined, isFrozen: true, isIrregular: false };
    return context.settle(context.born(record, origin));
  }
}

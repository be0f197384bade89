import { copyOf } from "../ir/copy.ts";
import { element, Variable } from "../ir/expression.ts";
import { addressVariable } from "../ir/heap.ts";
import { assign, type Label, type Statement } from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";
import { LENT, stateMachine } from "../passes/state-machine.ts";
import { readCell, sharedCell, writeCell } from "./cell.ts";
import { choose } from "./choice.ts";
import type { Context } from "./context.ts";
import type { Shape } from "./forms.ts";
import { objectAt } from "./objects.ts";
import { type Cell, type Generator, nothing, type Resumer, scalar, type Value } from "./value.ts";

/** How a run of a generator ends, in the order of the values that it then gives. */
const [YIELDED, RETURNED, WAS_FINISHED] = [0, 1, 2];

/** Whether a generator's body can be written in place: it is run here alone, and once for each time that it is made. */
export function takeWhole(context: Context, generator: Generator): boolean {
  const isFresh = !generator.heap && !generator.isConsumed && generator.birth!.round === context.code.round;
  if (isFresh) generator.isConsumed = true;
  return isFresh;
}

/** `generator.next(sent)`. The body is lowered once, and any further call gets a copy of its code. */
export function resume(context: Context, generator: Generator, sent: Value): { value: Value; done: Value } {
  const { code } = context;
  context.moveToHeap(generator);
  const shape = generator.heap!.shape.root;
  const isFirst = !context.resumers.has(shape);
  const resumer = context.resumers.get(shape) ?? openResumer(context, shape);
  if (!isFirst && !resumer.code) context.refuse("a generator resumes one of its own kind");
  for (const singleton of resumer.missed)
    if (context.singletons.has(singleton)) context.times.learn(singleton.origin, "escapes");

  writeCell(context, resumer.sent, sent);
  code.emit(assign(resumer.frame, generator.heap!.address));
  code.emit(assign(resumer.outcome, WAS_FINISHED));
  if (isFirst) writeResumer(context, shape, resumer);
  code.emitAll(isFirst ? resumer.code! : copyOf(resumer.code!, ownedBy(context, resumer.code!)));

  const outcome = code.compute("toInt", code.snapshot(resumer.outcome));
  const given = [resumer.yielded, resumer.returned].map((cell) => readCell(context, cell));
  return {
    value: choose(context, outcome, [...given, nothing]),
    done: scalar(code.compute("toFloat", code.compute("lessInts", YIELDED, outcome)), "boolean"),
  };
}

/**
 * Marks a generator as being looped over, and gives a function that undoes that. Leaving the loop early leaves the
 * mark, and a run that resumes a marked generator is given up.
 */
export function lend(context: Context, generator: Generator): () => void {
  const { code } = context;
  const state = stateOf(generator.heap!.shape.root, generator.heap!.address);
  const before = code.snapshot(state);
  code.emit(assign(state, LENT));
  return () => code.emit(assign(state, before));
}

function stateOf(shape: Shape, frame: Variable) {
  return element(shape.field("the state").column("number"), frame);
}

function openResumer(context: Context, shape: Shape): Resumer {
  const [sent, yielded, returned] = ["what is sent", "what is yielded", "what is returned"].map((name) =>
    sharedCell(shape.field(name).form),
  ) as [Cell, Cell, Cell];
  const [frame, outcome] = [addressVariable("int"), new Variable()];
  context.shared.add(frame).add(outcome);
  context.resumers.set(shape, { frame, outcome, sent, yielded, returned, missed: new Set() });
  return context.resumers.get(shape)!;
}

function writeResumer(context: Context, shape: Shape, resumer: Resumer): void {
  const { code } = context;
  const { frame, outcome } = resumer;
  const pauses = new Set<Label>();
  const pause = (value: Value) => {
    writeCell(context, resumer.yielded, value);
    code.emit(assign(outcome, YIELDED));
    const label = Symbol();
    pauses.add(label);
    code.emit({ kind: "block", label, body: [] });
    return readCell(context, resumer.sent);
  };
  const [origin] = shape.origins;
  const { size } = code;
  try {
    const body = context.apart(origin!, resumer.missed, () => {
      writeCell(context, resumer.returned, context.runGenerator(objectAt(shape, frame) as Generator, pause));
      code.emit(assign(outcome, RETURNED));
    });
    const isOwn = ownedBy(context, body);
    const lentError = context.refusal("it resumes a generator that a loop is using or has closed");
    // A void attempt is never run, so it need not pay for this.
    const coroutine = { body, pauses, struct: shape.struct, frame, state: stateOf(shape, frame), isOwn, lentError };
    resumer.code = context.isVoid ? [] : stateMachine(coroutine);
    code.size = size;
  } finally {
    if (!resumer.code) context.resumers.delete(shape);
  }
}

function ownedBy(context: Context, body: readonly Statement[]): (variable: Variable) => boolean {
  const usage = new Usage(body);
  return (variable) => usage.writes(variable) > 0 && !context.shared.has(variable);
}

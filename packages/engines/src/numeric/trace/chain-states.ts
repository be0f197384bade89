import type { Shadows } from "../derive/shadows.ts";
import { type Element, element, Variable } from "../ir/expression.ts";
import { Column } from "../ir/heap.ts";
import type { Program } from "../ir/program.ts";
import { Usage } from "../ir/usage.ts";
import type { Machine, MachineState } from "../run/machine.ts";

/** A chain between two steps. Without objects it is a plain list of variables, which is made several times as fast. */
export interface ChainState {
  readonly variables: readonly number[];
  readonly saved: MachineState | undefined;
  /** Where its tagged numbers lie, once a replay has needed that. */
  tagged: readonly number[] | undefined;
}

/** The numbers that a program keeps from one step to the next and that may be on the tape, each with its tag. */
export interface Lasting {
  /** The members of tables are among them, as they may last. */
  readonly variables: readonly (readonly [value: Variable, tag: Variable])[];
  readonly columns: readonly (readonly [value: Column, tag: Column])[];
  readonly hasObjects: boolean;
}

export const NOTHING_LASTS: Lasting = { variables: [], columns: [], hasObjects: false };

export function lastingIn({ prepare, initial, call }: Program, tags: Shadows): Lasting {
  const [before, within] = [new Usage([...prepare, ...initial]).variables(), new Usage(call)];
  const columns = [...within.tables].filter((table) => table instanceof Column);
  const standIns = new Set(columns.flatMap(({ variables }) => variables));
  const hasTag = (variable: Variable) => tags.of(variable) instanceof Variable;
  const lasts = (variable: Variable) => !standIns.has(variable) && (before.has(variable) || within.isInTable(variable));
  return {
    variables: [...within.variables()]
      .filter((variable) => lasts(variable) && hasTag(variable))
      .map((variable) => [variable, tags.of(variable) as Variable]),
    columns: columns
      .filter(({ variables }) => hasTag(variables[0]!))
      .map((column) => [column, (tags.of(element(column, 0)) as Element).table as Column]),
    hasObjects: columns.length > 0,
  };
}

/** About how many operations it took to copy a state. */
export function costOfSaving({ variables, saved }: ChainState): number {
  if (!saved) return 100 + 5 * variables.length;
  const { floats, headers } = saved.objects;
  return 1100 + 5 * (saved.variables.length + floats.length) + 100 * headers.length;
}

/** Copies a chain's state among the machine that traces it and others of the same blueprint. */
export class ChainStates {
  readonly #tracer: Machine;
  readonly #lasting: Lasting;
  /** The addresses of the tagged variables and of their tags, in turn. */
  readonly #tagged: number[];
  /** The addresses of the variables on which the chain's future depends. */
  readonly #compared: number[] = [];
  readonly #keepsObjects: boolean;

  constructor(tracer: Machine, lasting: Lasting) {
    const { layout, objects } = tracer;
    this.#tracer = tracer;
    this.#lasting = lasting;
    this.#tagged = lasting.variables.flat().map((variable) => layout.addressOf(variable));
    this.#keepsObjects = tracer.roots().length > 0;
    const ignored = [...lasting.variables.map(([, tag]) => tag), objects.next, objects.limit];
    const ignoredAt = new Set(ignored.map((variable) => layout.addressOf(variable)));
    for (let at = layout.start; at < layout.variablesEnd; at++) if (!ignoredAt.has(at)) this.#compared.push(at);
  }

  save(machine: Machine): ChainState {
    if (this.#lasting.hasObjects) return { variables: [], saved: machine.save(), tagged: undefined };
    const { heap, layout } = machine;
    const variables: number[] = [];
    for (let at = layout.start; at < layout.variablesEnd; at++) variables.push(heap[at]!);
    return { variables, saved: undefined, tagged: undefined };
  }

  /** With `valueOfTag`, each number that has a tag takes what that gives for the tag. */
  load(machine: Machine, state: ChainState, valueOfTag?: (tag: number) => number): void {
    let tagged: readonly number[] = this.#tagged;
    if (state.saved) {
      machine.restore(state.saved);
      if (valueOfTag) tagged = state.tagged ??= this.#taggedIn(machine, state.saved.objects.headers);
    } else {
      const { heap, layout } = machine;
      const { variables } = state;
      const { start } = layout;
      for (let i = 0; i < variables.length; i++) heap[start + i] = variables[i]!;
    }
    if (!valueOfTag) return;
    const { heap } = machine;
    for (let i = 0; i < tagged.length; i += 2) {
      const tag = heap[tagged[i + 1]!]!;
      if (tag > 0) heap[tagged[i]!] = valueOfTag(tag);
    }
  }

  retag(heirOf: (tag: number) => number): void {
    const tracer = this.#tracer;
    const { heap } = tracer;
    const tagged = this.#taggedIn(tracer, tracer.objects.reachable(tracer.roots()));
    for (let i = 1; i < tagged.length; i += 2) if (heap[tagged[i]!]! > 0) heap[tagged[i]!] = heirOf(heap[tagged[i]!]!);
  }

  /** States that keep objects are never found equal, since equal objects may lie at different addresses. */
  areEqual({ heap: first }: Machine, { heap: second }: Machine): boolean {
    if (this.#keepsObjects) return false;
    const compared = this.#compared;
    for (let i = 0; i < compared.length; i++) {
      const at = compared[i]!;
      if (first[at] === second[at]) continue;
      // Most variables never differ, so the one that did is looked at first the next time.
      compared[i] = compared[0]!;
      compared[0] = at;
      return false;
    }
    return true;
  }

  /** The tagged variables' addresses, followed by those within the objects that have these headers. */
  #taggedIn({ objects }: Machine, headers: Iterable<number>): number[] {
    const tagged = [...this.#tagged];
    for (const [value, tag] of this.#lasting.columns) {
      const [values, tags] = [objects.addressesOf(value, headers), objects.addressesOf(tag, headers)];
      for (let i = 0; i < Math.min(values.length, tags.length); i++) tagged.push(values[i]!, tags[i]!);
    }
    return tagged;
  }
}

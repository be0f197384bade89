import type { Rows } from "../../engine.ts";
import type { Backend, Executable, Memory } from "../backend/backend.ts";
import { Layout } from "../backend/layout.ts";
import { Structs } from "../backend/structs.ts";
import type { Alarm } from "../derive/discontinuities.ts";
import { operation, slot, Variable } from "../ir/expression.ts";
import { codeOf, type Program } from "../ir/program.ts";
import { assign, type BasicStatement, repeatWhile, type Statement, when } from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";
import { addressesIn, expandAllocations } from "../passes/allocations.ts";
import { deadCodeRemover } from "../passes/dead-code.ts";
import { Integers } from "../passes/integers.ts";
import { mostDraws, readVariates, streamsIn } from "../passes/variates.ts";
import { CallMeter } from "./call-meter.ts";
import { Feed } from "./feed.ts";
import { type HeapImage, ObjectHeap } from "./object-heap.ts";

/** A variable that is summed over each row, and its place in `Rows`: `array[row * stride + index]`. */
export interface Total {
  readonly variable: Variable;
  readonly array: keyof Rows;
  readonly stride: number;
  readonly index: number;
}

export interface Blueprint {
  /** Without linear statements or watches. */
  readonly program: Program;
  readonly longRun: boolean;
  readonly totals: readonly Total[];
  readonly alarms: readonly Alarm[];
  /** Other variables that the host reads or writes. */
  readonly shared?: readonly Variable[];
  /** For a tape: its routines, the variables that the host uses, and its size. */
  readonly tape?: {
    readonly sweep: Statement[];
    readonly finish: Statement[];
    readonly shared: Variable[];
    readonly size: number;
  };
}

export interface MachineState {
  readonly variables: Float64Array;
  readonly objects: HeapImage;
}

type Routine = "prepare" | "initial" | "advance" | "sweep" | "finish";

/** The floats of finished rows that the heap holds. More would leave the nearest cache, and fewer call the host more. */
const ROWS_SIZE = 2048;

/** A compiled program with its heap. It serves one run at a time. The heap begins with the rows that a request fills. */
export class Machine {
  readonly blueprint: Blueprint;
  readonly objects: ObjectHeap;
  readonly routines: Executable<Routine>["routines"];
  readonly layout: Layout;
  readonly feeds: Feed[] = [];
  /** The most rows that one run of `advance` may finish. */
  readonly mostRows: number;
  /** The arguments of `advance`: how many calls to make, how many of them finish the first row, and any other. */
  readonly calls = new Variable("int");
  readonly leftInRow = new Variable("int");
  readonly callsPerRow = new Variable("int");
  readonly meter = new CallMeter(this.calls);
  /** The run whose state is in the heap. */
  occupant: { vacate(): void } | undefined;
  #portion = 1;
  readonly #memory: Memory;
  readonly #rootsAt: readonly number[];
  /** The variables as a new run finds them. */
  readonly #blank: Float64Array;

  constructor(blueprint: Blueprint, backend: Backend) {
    const { program, totals, alarms, tape } = blueprint;
    this.blueprint = blueprint;
    this.mostRows = Math.ceil(ROWS_SIZE / totals.length);
    let free = this.mostRows * totals.length;
    for (const [stream, forms] of streamsIn(codeOf(program))) {
      this.feeds.push(new Feed(stream, forms, mostDraws(program.call, stream), free, this.meter));
      free = this.feeds.at(-1)!.end;
    }

    const results = [
      ...totals.map(({ variable }) => variable),
      ...alarms.map(({ raised }) => raised),
      ...(tape?.shared ?? []),
      ...(blueprint.shared ?? []),
    ];
    const whole: Record<Routine, Statement[]> = {
      prepare: program.prepare,
      initial: this.#fed(program.initial),
      advance: this.#advance(),
      sweep: tape?.sweep ?? [],
      finish: tape?.finish ?? [],
    };
    const ofFeeds = this.feeds.flatMap(({ cursor, limit, head, width, unused }) => [
      cursor,
      limit,
      head,
      width,
      unused,
    ]);
    const shared = [...results, ...ofFeeds, ...program.theta, this.calls, this.leftInRow, this.callsPerRow];
    const live = mapRoutines(whole, deadCodeRemover(Object.values(whole).flat(), shared));
    const integers = new Integers(Object.values(live).flat(), shared);
    const routines = mapRoutines(live, (routine) => integers.retype(routine));

    const structs = new Structs(new Usage(Object.values(live).flat()).tables, (column) => integers.has(column));
    this.objects = new ObjectHeap(structs, free);
    const [ofInitial, ofAdvance] = [addressesIn(routines.initial), new Set(addressesIn(routines.advance))];
    const lasting = ofInitial.filter((variable) => ofAdvance.has(variable));
    for (const name of ["initial", "advance"] as const)
      routines[name] = expandAllocations(routines[name], lasting, this.objects);
    shared.push(this.objects.next, this.objects.limit);
    free = this.objects.rootsAt + ofInitial.length + ofAdvance.size;

    this.layout = new Layout(Object.values(routines), shared, free, structs);
    const resolved = mapRoutines(routines, (routine): BasicStatement[] => this.layout.resolve(routine));
    this.#rootsAt = lasting.map((variable) => this.layout.addressOf(variable));
    const executable = backend(resolved, this.layout.end + (tape?.size ?? 0));
    this.routines = executable.routines;
    this.#memory = executable;
    this.objects.attach(executable);
    for (const feed of this.feeds) feed.attach(executable);
    this.layout.writeConstants(this.heap);
    this.#blank = this.save().variables;
  }

  /** It is replaced when the model's objects need more room, so it must not be kept while the model runs. */
  get heap(): Float64Array {
    return this.#memory.heap;
  }

  /** A copy of the variables and the objects. Where the streams stand is not part of it. */
  save(): MachineState {
    return {
      variables: this.heap.slice(this.layout.start, this.layout.variablesEnd),
      objects: this.objects.save(this.roots()),
    };
  }

  /** Without a state, the machine is as new. */
  restore(state?: MachineState): void {
    this.heap.set(state?.variables ?? this.#blank, this.layout.start);
    this.objects.restore(state?.objects);
    this.set(this.objects.next, 0);
    this.set(this.objects.limit, 0);
  }

  /** The addresses of the objects that a chain keeps from one step to the next. */
  roots(): number[] {
    return this.#rootsAt.map((at) => this.heap[at]!);
  }

  /** WebAssembly moves to optimised code only between runs of a routine, so the first ones make few calls each. */
  nextPortion(): number {
    this.#portion = Math.min(1.25 * this.#portion, 2 ** 30);
    return Math.floor(this.#portion);
  }

  get(variable: Variable): number {
    return this.heap[this.layout.addressOf(variable)]!;
  }

  set(variable: Variable, value: number): void {
    this.heap[this.layout.addressOf(variable)] = value;
  }

  #fed(code: Statement[]): Statement[] {
    return this.feeds.reduce((body, feed) => readVariates(body, feed.stream, feed), code);
  }

  #advance(): Statement[] {
    const { program, totals, longRun } = this.blueprint;
    const { calls, leftInRow, callsPerRow } = this;
    const row = new Variable("int");
    const countDown = (counter: Variable) => assign(counter, operation("addInts", counter, -1));
    const closeRow = [
      ...totals.flatMap(({ variable }, position) => [assign(slot(row, position), variable), assign(variable, 0)]),
      assign(row, operation("addInts", row, totals.length)),
      assign(leftInRow, callsPerRow),
    ];
    const fed = this.#fed(program.call);
    const call = longRun ? fed : this.feeds.reduce((body, feed) => feed.around(body), fed);
    return [repeatWhile(calls, [...call, countDown(calls), countDown(leftInRow), when(leftInRow, [], closeRow)])];
  }
}

function mapRoutines<From, To>(routines: Record<Routine, From>, map: (routine: From) => To): Record<Routine, To> {
  return Object.fromEntries(Object.entries(routines).map(([name, routine]) => [name, map(routine)])) as Record<
    Routine,
    To
  >;
}

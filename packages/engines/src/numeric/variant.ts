import { NotCompilable, type Recorder, type Run, type RunPlan } from "../engine.ts";
import type { Backend } from "./backend/backend.ts";
import { Activity, pruneDerivatives } from "./derive/activity.ts";
import { type Costs, countCosts } from "./derive/cost.ts";
import { installAlarms } from "./derive/discontinuities.ts";
import { expandForward } from "./derive/forward.ts";
import { linearize } from "./derive/linearize.ts";
import { Reach } from "./derive/reach.ts";
import { Variable } from "./ir/expression.ts";
import { codeOf, mapCode, type Program } from "./ir/program.ts";
import type { Purpose } from "./lower/lower-model.ts";
import { deadCodeRemover } from "./passes/dead-code.ts";
import { flatten } from "./passes/flatten.ts";
import { mergeChecks } from "./passes/invariant-checks.ts";
import { selectBranches } from "./passes/selects.ts";
import { type Blueprint, Machine, type Total } from "./run/machine.ts";
import { MachineRun, type Shape } from "./run/machine-run.ts";
import { Tape } from "./run/tape.ts";
import { TapeRecorder } from "./run/tape-recorder.ts";
import { TapeRun } from "./run/tape-run.ts";

/** Forward mode writes a statement for each coordinate; beyond this many, compiling them takes too long. */
const MOST_TANGENTS = 60_000;
/** With so few, they cost about what the model itself does, however long that is. */
const FEW_COORDINATES = 3;

export interface Settings {
  readonly shape: Shape;
  readonly longRun: boolean;
  readonly backend: Backend;
  /** Overrides the choice between forward mode and the tape. */
  readonly mode?: "forward" | "tape" | undefined;
}

/** A model compiled for one purpose. Its machines are built when a run first needs them. */
export class Variant {
  readonly costs: Costs;
  readonly reach: Reach;
  readonly #settings: Settings;
  readonly #blueprint: Blueprint;
  readonly #activity: Activity;
  /** The number of coordinates for which derivatives are wanted. */
  readonly #dimension: number;
  #forward: Machine | undefined;
  #tape: Tape | undefined;
  #recordingTape: Tape | undefined;

  constructor(lowered: Program, { drawMode, countsRegenerations }: Purpose, settings: Settings) {
    const simple = selectBranches(withoutDeadCode(mergeChecks(mapCode(lowered, flatten))));
    this.reach = new Reach(simple);
    const linear = drawMode ? linearize(simple) : simple;
    this.#dimension = drawMode ? settings.shape.dimension : 0;
    this.#activity = new Activity(linear, this.#dimension);
    const { program: watched, alarms } = installAlarms(linear, this.#activity);
    const program = pruneDerivatives(watched, this.#activity);

    const stride = program.outputs.length;
    const totals = program.outputs.map((variable, index): Total => ({ variable, array: "outputs", stride, index }));
    if (countsRegenerations)
      totals.push({ variable: program.regenerations, array: "regenerations", stride: 1, index: 0 });
    for (const [index, variable] of program.watched.entries())
      totals.push({ variable, array: "states", stride: program.watched.length, index });
    this.#blueprint = { program, longRun: settings.longRun, totals, alarms };
    this.#settings = settings;
    const costs = countCosts(simple, program, this.#activity);
    this.costs = settings.mode === "tape" ? { ...costs, forward: Infinity } : costs;
  }

  open(plan: RunPlan): Run {
    const { shape, backend, mode } = this.#settings;
    const openForward = (forwardPlan: RunPlan) => new MachineRun(this.#forwardMachine(), shape, forwardPlan);
    if (mode === "forward" || this.#dimension === 0 || this.costs.forward <= this.costs.tape) return openForward(plan);
    this.#tape ??= new Tape(this.#blueprint, this.#activity, this.#dimension, backend);
    return new TapeRun(this.#tape, shape, this.costs, plan, openForward);
  }

  record(plan: RunPlan): Recorder {
    const { shape, backend } = this.#settings;
    this.#recordingTape ??= new Tape(this.#blueprint, this.#activity, this.#dimension, backend, "recorder");
    return new TapeRecorder(this.#recordingTape, shape, plan);
  }

  #forwardMachine(): Machine {
    if (this.#forward !== undefined) return this.#forward;
    const { shape, backend } = this.#settings;
    const { width, dimension } = shape;
    const linear = this.#blueprint.program;
    if (dimension > FEW_COORDINATES && this.#activity.tangentCount() > MOST_TANGENTS)
      throw new NotCompilable("it has too many derivatives to write out", shape.place);
    const { program, tangents } = expandForward(linear, this.#activity, this.#dimension);
    const derivatives = tangents.flatMap((shadows, coordinate) => [
      ...program.outputs.map((output, i) => ({
        variable: shadows.of(output),
        array: "slopes",
        stride: width * dimension,
        index: i * dimension + coordinate,
      })),
      { variable: shadows.of(program.score), array: "scores", stride: dimension, index: coordinate },
    ]);
    const totals = [
      ...this.#blueprint.totals,
      ...derivatives.filter((total): total is Total => total.variable instanceof Variable),
    ];
    this.#forward = new Machine({ ...this.#blueprint, program, totals }, backend);
    return this.#forward;
  }
}

function withoutDeadCode(program: Program): Program {
  return mapCode(
    program,
    deadCodeRemover(codeOf(program), [...program.outputs, program.regenerations, ...program.watched]),
  );
}

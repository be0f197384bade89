import type { ParameterValues, RandomSource, UniformStream } from "@monro/simulation";
import type { Subject } from "../engine.ts";
import type { LiftedModel, Scalar, Tracked } from "../general/algebra.ts";
import { liftModel } from "../general/lift-model.ts";
import { Examiner } from "./examiner.ts";
import { Line } from "./line.ts";
import { Recorded, Recorder } from "./recorder.ts";
import { ReplayDraws } from "./replay-draws.ts";
import { sameState } from "./same-state.ts";
import type { Examination, Split } from "./split.ts";
import { Tape } from "./tape.ts";

/** A point from which a run can be replayed: the start of a replication, or a copy of the state before a step. */
interface Checkpoint {
  readonly state: unknown;
  readonly nodes: number;
  readonly draws: number;
  readonly call: number;
}

const unchanged = (tracked: Tracked): Scalar => tracked;

/** Runs a model on a tape, finds where its path could have split, and replays the two sides of a split. */
export class TracedModel {
  readonly tape: Tape;
  /** The outputs of the latest traced call. */
  readonly outputs: Float64Array;
  /** The outputs of the latest replayed call with the split's `to`, less those with its `from`. */
  readonly difference: Float64Array;

  readonly longRun: boolean;

  private readonly recorder: Recorder;
  private readonly lifted: LiftedModel;
  private readonly line: Line;
  private readonly examiner: Examiner;
  private readonly replay: ReplayDraws;
  private readonly results: Scalar[] = [];
  private readonly copies: [unknown, unknown] = [undefined, undefined];
  private checkpoints: Checkpoint[] = [];
  private tracedParameters!: ParameterValues;
  private plainParameters!: ParameterValues;
  private random!: RandomSource;
  private state: unknown;
  private readonly toPlain = (tracked: Tracked): number => this.tape.value[(tracked as Recorded).node]!;

  /** Throws NotCompilable, as any later call may. */
  constructor(subject: Subject) {
    const width = subject.outputs?.length ?? 1;
    this.longRun = subject.problem.longRun;
    this.outputs = new Float64Array(width);
    this.difference = new Float64Array(width);
    this.tape = new Tape(subject.problem.dimension);
    this.recorder = new Recorder(this.tape);
    this.lifted = liftModel(subject, this.recorder);
    this.line = new Line(this.tape);
    this.examiner = new Examiner(this.tape, this.line);
    this.replay = new ReplayDraws(this.tape);
  }

  /** Clears the tape. A long-run model starts a chain. */
  restart(theta: readonly number[], random: RandomSource): void {
    const { tape, lifted } = this;
    tape.restart(theta);
    this.forgetCheckpoints();
    this.recorder.replay = undefined;
    this.random = random;
    this.plainParameters = lifted.parameters(theta);
    this.tracedParameters = lifted.parameters(
      theta.map((value, coordinate) => (coordinate < tape.dimension ? new Recorded(value, coordinate) : value)),
    );
    if (this.longRun) this.state = lifted.initial(this.tracedParameters, random);
  }

  /** Lets splits in the calls from the next one on be replayed from here. Every replication needs its own. */
  checkpoint(): void {
    const { nodeCount, drawCount, call } = this.tape;
    const state = this.longRun ? this.lifted.copyState(this.state, unchanged) : undefined;
    this.checkpoints.push({ state, nodes: nodeCount, draws: drawCount, call });
  }

  forgetCheckpoints(): void {
    this.checkpoints = [];
  }

  /** Records one replication or step. */
  trace(): void {
    const { results, outputs } = this;
    this.call(this.state, this.tracedParameters);
    for (let output = 0; output < outputs.length; output++) {
      const result = results[output]!;
      outputs[output] = typeof result === "number" ? result : result.value;
    }
    this.tape.call++;
  }

  examine(forkNumber: number, chance: UniformStream): Examination {
    return this.examiner.examine(forkNumber, chance);
  }

  /** Sets up the two runs of a split, with new uniforms from `fresh`. Gives how many calls they make before its own. */
  beginReplay(split: Split, fresh: UniformStream): number {
    const { checkpoints, line } = this;
    const { fork, draw } = split;
    const spacing = checkpoints.length > 1 ? checkpoints[1]!.call - checkpoints[0]!.call : Infinity;
    const { state, nodes, draws, call } = checkpoints[Math.floor((fork.call - checkpoints[0]!.call) / spacing)]!;
    this.replay.begin(split, draws, fresh);
    if (!this.longRun) return 0;
    // Where the draw came before the checkpoint, the tape gives the state that each of its values would have left.
    const earlier = draw.node >= 0 && draw.node < nodes;
    if (earlier) line.open(draw, nodes);
    for (let side = 0; side < 2; side++) {
      if (earlier) line.moveTo(side === 0 ? split.from : split.to);
      this.copies[side] = this.lifted.copyState(state, this.toPlain);
    }
    if (earlier) line.restore();
    return fork.call - call;
  }

  /** Makes the next call of both runs, and writes `difference`. */
  replayBoth(): void {
    const { replay, results, difference } = this;
    this.recorder.replay = replay;
    replay.side = 0;
    this.call(this.copies[0], this.plainParameters);
    for (let output = 0; output < difference.length; output++) difference[output] = results[output] as number;
    replay.side = 1;
    this.call(this.copies[1], this.plainParameters);
    for (let output = 0; output < difference.length; output++) {
      difference[output] = (results[output] as number) - difference[output]!;
    }
    this.recorder.replay = undefined;
  }

  /** Gives the two runs' next steps the same uniforms, however many each has used so far. */
  realignReplay(): void {
    this.replay.realign();
  }

  replayHasMet(): boolean {
    return sameState(this.copies[0], this.copies[1]);
  }

  private call(state: unknown, p: ParameterValues): void {
    if (this.longRun) this.lifted.step(state, p, this.random, this.results);
    else this.lifted.simulate(p, this.random, this.results);
  }
}

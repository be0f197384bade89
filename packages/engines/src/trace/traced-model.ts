import type { ParameterValues, RandomSource, UniformStream } from "@monro/simulation";
import type { Subject } from "../engine.ts";
import type { LiftedModel, Scalar, Tracked } from "../general/algebra.ts";
import { liftModel } from "../general/lift-model.ts";
import { Examiner } from "./examiner.ts";
import { Line } from "./line.ts";
import { Recorded, Recorder } from "./recorder.ts";
import { ReplayDraws } from "./replay-draws.ts";
import type { SobolPoints } from "./sobol-points.ts";
import type { Examination, Split } from "./split.ts";
import { States } from "./states.ts";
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
  /** The steps that the chain had made when the tape began. */
  earlierCalls = 0;

  private readonly recorder: Recorder;
  private readonly lifted: LiftedModel;
  private readonly line: Line;
  private readonly examiner: Examiner;
  private readonly states: States;
  private readonly results: Scalar[] = [];
  private readonly copies: [unknown, unknown] = [undefined, undefined];
  private checkpoints: Checkpoint[] = [];
  private tracedParameters!: ParameterValues;
  private plainParameters!: ParameterValues;
  private theta!: readonly number[];
  private random!: RandomSource;
  private chance!: UniformStream;
  private replay!: ReplayDraws;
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
    this.states = new States(this.lifted);
  }

  /** Begins a job. The traced calls draw from `random`, and the replays and all choices from `chance`. */
  begin(theta: readonly number[], random: RandomSource, chance: UniformStream): void {
    const { tape, lifted } = this;
    this.theta = theta;
    this.random = random;
    this.chance = chance;
    this.replay = new ReplayDraws(tape, chance);
    this.recorder.replay = undefined;
    this.states.reset();
    this.plainParameters = lifted.parameters(theta);
    this.tracedParameters = lifted.parameters(
      theta.map((value, coordinate) => (coordinate < tape.dimension ? new Recorded(value, coordinate) : value)),
    );
  }

  /** Clears the tape. A long-run model starts a chain. */
  restart(): void {
    this.tape.restart(this.theta);
    this.forgetCheckpoints();
    this.earlierCalls = 0;
    if (this.longRun) this.state = this.lifted.initial(this.tracedParameters, this.random);
  }

  /** Clears the tape under a chain that goes on. Its state keeps its derivatives, but its draws can no longer be moved. */
  shortenTape(): void {
    const { tape, states } = this;
    const slopes = new Map<Tracked, number[]>();
    states.copy(this.state, (tracked) => {
      if (!slopes.has(tracked)) slopes.set(tracked, this.examiner.thetaSlopesOf((tracked as Recorded).node));
      return tracked;
    });
    this.earlierCalls += tape.call;
    tape.restart(this.theta);
    this.forgetCheckpoints();
    const heirs = new Map<Tracked, Scalar>();
    for (const [tracked, own] of slopes) {
      const isTheta = (tracked as Recorded).node < tape.dimension;
      heirs.set(tracked, isTheta ? tracked : new Recorded(tracked.value, tape.pushMoving(tracked.value, own)));
    }
    this.state = states.copy(this.state, (tracked) => heirs.get(tracked)!);
  }

  /** About how many values a checkpoint copies. */
  get stateSize(): number {
    return this.states.size;
  }

  /** Lets splits in the calls from the next one on be replayed from here. They must be evenly spaced. */
  checkpoint(): void {
    const { nodeCount, drawCount, call } = this.tape;
    const state = this.longRun ? this.states.copy(this.state, unchanged) : undefined;
    this.checkpoints.push({ state, nodes: nodeCount, draws: drawCount, call });
  }

  forgetCheckpoints(): void {
    this.checkpoints = [];
  }

  /** Records one replication or step. Its first uniforms are the next of `points`, if given. */
  trace(points?: SobolPoints): void {
    this.recorder.points = points;
    points?.advance();
    const { results, outputs } = this;
    this.call(this.state, this.tracedParameters);
    for (let output = 0; output < outputs.length; output++) {
      const result = results[output]!;
      outputs[output] = typeof result === "number" ? result : result.value;
    }
    this.tape.call++;
  }

  examine(forkNumber: number): Examination {
    return this.examiner.examine(forkNumber, this.chance);
  }

  /** Sets up the two runs of a split, whose first new uniforms are the next of `points`. Gives how many calls they make before its own. */
  beginReplay(split: Split, points: SobolPoints): number {
    const { checkpoints, line } = this;
    const { fork, draw } = split;
    const spacing = checkpoints.length > 1 ? checkpoints[1]!.call - checkpoints[0]!.call : Infinity;
    const { state, nodes, draws, call } = checkpoints[Math.floor((fork.call - checkpoints[0]!.call) / spacing)]!;
    this.replay.begin(split, draws, points);
    if (!this.longRun) return 0;
    // Where the draw came before the checkpoint, the tape gives the state that each of its values would have left.
    const earlier = draw.node >= 0 && draw.node < nodes;
    if (earlier) line.open(draw, nodes);
    for (let side = 0; side < 2; side++) {
      if (earlier) line.moveTo(side === 0 ? split.from : split.to);
      this.copies[side] = this.states.copy(state, this.toPlain);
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

  /** Whether the two runs will be the same from here on. */
  replayHasMet(): boolean {
    return this.replay.isLevel && this.states.areEqual(this.copies[0], this.copies[1]);
  }

  private call(state: unknown, p: ParameterValues): void {
    if (this.longRun) this.lifted.step(state, p, this.random, this.results);
    else this.lifted.simulate(p, this.random, this.results);
  }
}

import type { RandomSource, UniformStream } from "@monro/simulation";
import type { Engine, Subject } from "../engine.ts";
import { Examiner } from "./examiner.ts";
import { LiftedCode } from "./lifted-code.ts";
import { Line } from "./line.ts";
import { Recorder } from "./recorder.ts";
import { ReplayDraws } from "./replay-draws.ts";
import type { SobolPoints } from "./sobol-points.ts";
import type { Examination, Split } from "./split.ts";
import { Tape } from "./tape.ts";
import type { TraceCompiler, TracedCode, TracingEngine } from "./traced-code.ts";

/** A point from which a run can be replayed: the start of a replication, or a copy of the state before a step. */
interface Checkpoint {
  readonly state: unknown;
  readonly nodes: number;
  readonly draws: number;
  readonly call: number;
}

/** The two runs of a split after the call of its fork. If they have made no new draw, all its replays are the same so far. */
interface Stem {
  readonly split: Split;
  readonly lead: number;
  readonly from: unknown;
  readonly to: unknown;
  readonly difference: readonly number[];
}

/** Runs a model on a tape, finds where its path could have split, and replays the two sides of a split. */
export class TracedModel {
  readonly tape: Tape;
  readonly code: TracedCode;
  /** The outputs of the latest traced call. */
  readonly outputs: Float64Array;
  /** The outputs of the latest replayed call with the split's `to`, less those with its `from`. */
  readonly difference: Float64Array;

  readonly longRun: boolean;
  /** The steps that the chain had made when the tape began. */
  earlierCalls = 0;
  /** The calls that each run of the present replay has made, without those that it took from a stem. */
  replayedCalls = 0;

  private readonly recorder: Recorder;
  private readonly line: Line;
  private readonly examiner: Examiner;
  private readonly outputsFrom: Float64Array;
  private checkpoints: Checkpoint[] = [];
  private theta!: readonly number[];
  private chance!: UniformStream;
  private replay!: ReplayDraws;
  private stem: Stem | undefined = undefined;
  /** The calls of the present replay that are still to come from the stem. */
  private callsInStem = 0;

  /** The fast path's compiler for this theta, if the engine is on that path. */
  static compilerOf(engine: Engine | TracingEngine, theta: readonly number[]): TraceCompiler | undefined {
    return "tracerAt" in engine ? engine.tracerAt(theta) : undefined;
  }

  /** Without a compiler it takes the general one. Throws NotCompilable, as any later call may. */
  constructor(subject: Subject, compile: TraceCompiler = (recorder) => new LiftedCode(subject, recorder)) {
    const width = subject.outputs?.length ?? 1;
    this.longRun = subject.problem.longRun;
    this.outputs = new Float64Array(width);
    this.difference = new Float64Array(width);
    this.outputsFrom = new Float64Array(width);
    this.tape = new Tape(subject.problem.dimension);
    this.recorder = new Recorder(this.tape);
    this.code = compile(this.recorder);
    this.line = new Line(this.tape);
    this.examiner = new Examiner(this.tape, this.line);
  }

  /** Begins a job. The traced calls draw from `random`, and the replays and all choices from `chance`. */
  begin(theta: readonly number[], random: RandomSource, chance: UniformStream): void {
    this.theta = theta;
    this.chance = chance;
    this.replay = new ReplayDraws(this.tape, chance);
    this.recorder.replay = this.recorder.points = undefined;
    this.code.begin(theta, random);
  }

  /** Clears the tape. A long-run model starts a chain. */
  restart(): void {
    this.tape.restart(this.theta);
    this.forgetCheckpoints();
    this.earlierCalls = 0;
    this.code.restart();
  }

  /** Clears the tape under a chain that goes on. Its state keeps its derivatives, but its draws can no longer be moved. */
  shortenTape(): void {
    const { tape, code } = this;
    const kept = new Map<number, { value: number; slopes: number[] }>();
    code.renumber((node) => {
      if (node >= tape.dimension && !kept.has(node))
        kept.set(node, { value: tape.value[node]!, slopes: this.examiner.thetaSlopesOf(node) });
      return node;
    });
    this.earlierCalls += tape.call;
    tape.restart(this.theta);
    this.forgetCheckpoints();
    const heirs = new Map([...kept].map(([node, { value, slopes }]) => [node, tape.pushMoving(value, slopes)]));
    code.renumber((node) => heirs.get(node) ?? node);
  }

  /** Lets splits in the calls from the next one on be replayed from here. They must be evenly spaced. */
  checkpoint(): void {
    const { nodeCount, drawCount, call } = this.tape;
    const state = this.longRun ? this.code.save() : undefined;
    this.checkpoints.push({ state, nodes: nodeCount, draws: drawCount, call });
  }

  forgetCheckpoints(): void {
    this.checkpoints = [];
  }

  /** Records one replication or step. Its first uniforms are the next of `points`, if given. */
  trace(points?: SobolPoints): void {
    this.recorder.points = points;
    points?.advance();
    this.code.trace(this.outputs);
    this.tape.call++;
  }

  examine(forkNumber: number): Examination {
    return this.examiner.examine(forkNumber, this.chance);
  }

  /** Sets up the two runs of a split, whose first new uniforms are the next of `points`. Gives how many calls they make before its own. */
  beginReplay(split: Split, points: SobolPoints): number {
    const { checkpoints, line, stem } = this;
    const { fork, draw } = split;
    this.replayedCalls = this.callsInStem = 0;
    if (stem?.split === split) return this.resume(stem, points);
    const spacing = checkpoints.length > 1 ? checkpoints[1]!.call - checkpoints[0]!.call : Infinity;
    const { state, nodes, draws, call } = checkpoints[Math.floor((fork.call - checkpoints[0]!.call) / spacing)]!;
    this.replay.begin(split, draws, points);
    if (!this.longRun) return 0;
    // Where the draw came before the checkpoint, the tape gives the state that each of its values would have left.
    const earlier = draw.node >= 0 && draw.node < nodes;
    if (earlier) line.open(draw, nodes);
    if (earlier) line.moveTo(split.from);
    this.code.load(0, state, earlier);
    if (earlier) line.moveTo(split.to);
    this.code.load(1, state, earlier);
    if (earlier) line.restore();
    return fork.call - call;
  }

  /** Lets the next replays of a split go on from here, if they can. The runs must just have made the call of its fork. */
  keepStem(split: Split): void {
    if (this.stem?.split === split || !this.replay.isAtFork) return;
    const difference: number[] = [];
    for (let output = 0; output < this.difference.length; output++) difference.push(this.difference[output]!);
    this.stem = { split, lead: this.replayedCalls - 1, from: this.code.save(0), to: this.code.save(1), difference };
  }

  /** Makes the next call of both runs, and writes `difference`. */
  replayBoth(): void {
    if (this.callsInStem > 0) {
      this.callsInStem--;
      return;
    }
    const { replay, code, outputsFrom, difference } = this;
    this.replayedCalls++;
    this.recorder.replay = replay;
    replay.side = 0;
    code.replay(0, outputsFrom);
    replay.side = 1;
    code.replay(1, difference);
    for (let output = 0; output < difference.length; output++) difference[output]! -= outputsFrom[output]!;
    this.recorder.replay = undefined;
  }

  /** Whether the latest replay has made a draw that is not on the tape. */
  get replayHasDrawn(): boolean {
    return this.replay.hasDrawn;
  }

  /** Gives the two runs' next steps the same uniforms, however many each has used so far. */
  realignReplay(): void {
    this.replay.realign();
  }

  /** Whether the two runs will be the same from here on. */
  replayHasMet(): boolean {
    return this.replay.isLevel && this.code.haveMet();
  }

  private resume({ split, lead, from, to, difference }: Stem, points: SobolPoints): number {
    this.replay.begin(split, split.fork.drawsBefore, points);
    this.code.load(0, from, false);
    this.code.load(1, to, false);
    for (let output = 0; output < difference.length; output++) this.difference[output] = difference[output]!;
    this.callsInStem = lead + 1;
    return lead;
  }
}

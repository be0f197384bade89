import type { Law, UniformStream } from "@monro/simulation";
import type { SourceLocation } from "../general/algebra.ts";
import type { SobolPoints } from "./sobol-points.ts";
import type { Split } from "./split.ts";
import { RANDOM, type Tape } from "./tape.ts";

/** The uniforms of one source of noise, which the two runs take in the same order. */
class Lane {
  readonly uniforms: number[] = [];
  /** What the first run to take each uniform made of it, and the number of the law with fixed arguments that did so. */
  readonly values: number[] = [];
  readonly makers: number[] = [];
  filled = 0;
  readonly taken: [number, number] = [0, 0];
  epoch = 0;
}

/** What is known of a location that draws. */
interface Seat {
  /** Its lane for the unnamed stream. */
  lane: Lane;
  /** The named stream that it drew from last, and the lane of that. */
  stream: string;
  streamLane: Lane;
  /** The law and arguments that it had at first. */
  readonly law: Law;
  readonly args: readonly number[];
  /** The same for all the seats with that law and those arguments, for as long as it keeps them. */
  maker: number;
}

const VARYING = -1;

/**
 * The draws of a split's two runs. Up to the fork they are those of the tape. After it they are new and common to both,
 * in lanes, so that an extra draw in one run does not shift all the others. A named stream is a lane. So are all the
 * locations that draw from one law with the same fixed arguments, like the two places where a queue starts a service.
 */
export class ReplayDraws {
  /** The run that is drawing: 0 has the split's `from`, and 1 its `to`. */
  side: 0 | 1 = 0;
  hasDrawn = false;
  private readonly tape: Tape;
  private readonly fresh: UniformStream;
  private readonly next: [number, number] = [0, 0];
  private readonly seats: (Seat | undefined)[] = [];
  private readonly streamLanes = new Map<string, Lane>();
  private readonly leaving: Seat[] = [];
  private epoch = 0;
  /** How many uniforms one run has taken and the other not yet. */
  private pending = 0;
  private split!: Split;
  private points!: SobolPoints;

  constructor(tape: Tape, fresh: UniformStream) {
    this.tape = tape;
    this.fresh = fresh;
  }

  /** Both runs start at the tape's draw number `first`. */
  begin(split: Split, first: number, points: SobolPoints): void {
    this.points = points;
    points.advance();
    this.split = split;
    this.hasDrawn = false;
    this.next[0] = this.next[1] = first;
    // Only now, so that nothing one run does changes which uniform the other gets.
    while (this.leaving.length > 0) this.leaving.pop()!.lane = new Lane();
    this.realign();
  }

  /** Drops the uniforms that only one run has taken, so that both go on from the same ones. */
  realign(): void {
    this.epoch++;
    this.pending = 0;
  }

  /** Whether both runs have taken the same uniforms, so that nothing they have done tells of either one's next. */
  get isLevel(): boolean {
    return this.pending === 0;
  }

  /** Whether both runs have taken all the tape's draws before the fork, and no others. */
  get isAtFork(): boolean {
    const { drawsBefore } = this.split.fork;
    return !this.hasDrawn && this.next[0] === drawsBefore && this.next[1] === drawsBefore;
  }

  draw(location: SourceLocation, stream: string, law: Law, args: readonly number[]): number {
    const { split, side, next } = this;
    if (next[side] < split.fork.drawsBefore) {
      const recorded = this.tape.draws[next[side]++]!;
      if (recorded.location === location) {
        if (recorded === split.draw) return side === 0 ? split.from : split.to;
        return law.discrete || !(recorded.origin & RANDOM) ? recorded.value : law.quantile(recorded.uniform, args);
      }
      // Rounding has decided a tie the other way, so the tape no longer describes this run.
      next[side] = split.fork.drawsBefore;
    }
    const seat = this.seatOf(location, law, args);
    if (stream !== "" && stream !== seat.stream) {
      seat.stream = stream;
      seat.streamLane = this.streamLanes.get(stream) ?? this.streamLanes.set(stream, new Lane()).get(stream)!;
    }
    const lane = stream === "" ? seat.lane : seat.streamLane;
    if (lane.epoch !== this.epoch) {
      lane.epoch = this.epoch;
      lane.filled = lane.taken[0] = lane.taken[1] = 0;
    }
    const position = lane.taken[side]++;
    if (position < lane.filled) {
      this.pending--;
      const isSame = seat.maker !== VARYING && seat.maker === lane.makers[position];
      return isSame ? lane.values[position]! : law.quantile(lane.uniforms[position]!, args);
    }
    this.pending++;
    this.hasDrawn = true;
    lane.filled++;
    lane.uniforms[position] = this.points.nextOr(this.fresh.nextUniform());
    lane.makers[position] = seat.maker;
    lane.values[position] = law.quantile(lane.uniforms[position], args);
    return lane.values[position];
  }

  private seatOf(location: SourceLocation, law: Law, args: readonly number[]): Seat {
    const seat = this.seats[location.index] ?? this.newSeat(location, law, args);
    if (seat.maker === VARYING) return seat;
    let varies = law !== seat.law || args.length !== seat.args.length;
    for (let argument = 0; argument < args.length; argument++) varies ||= args[argument] !== seat.args[argument];
    if (varies) {
      seat.maker = VARYING;
      this.leaving.push(seat);
    }
    return seat;
  }

  private newSeat(location: SourceLocation, law: Law, args: readonly number[]): Seat {
    const twin = this.seats.find(
      (other) => other?.law === law && other.maker !== VARYING && `${other.args}` === `${args}`,
    );
    const [lane, maker] = twin ? [twin.lane, twin.maker] : [new Lane(), location.index];
    const seat = { lane, stream: "", streamLane: lane, law, args: [...args], maker };
    this.seats[location.index] = seat;
    return seat;
  }
}

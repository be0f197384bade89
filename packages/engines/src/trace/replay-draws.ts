import type { Law, UniformStream } from "@monro/simulation";
import type { Site } from "../general/algebra.ts";
import type { Split } from "./split.ts";
import { RANDOM, type Tape } from "./tape.ts";

/** The uniforms of one source of noise, which the two runs take in the same order. */
interface Lane {
  readonly uniforms: number[];
  filled: number;
  readonly taken: [number, number];
  epoch: number;
}

/**
 * The draws of a split's two runs. Up to the fork they are those of the tape. After it they are new and common to both,
 * matched by named stream or else by place in the code, so that an extra draw in one run does not shift all the others.
 */
export class ReplayDraws {
  /** The run that is drawing: 0 has the split's `from`, and 1 its `to`. */
  side: 0 | 1 = 0;
  private readonly tape: Tape;
  private readonly next: [number, number] = [0, 0];
  private readonly siteLanes: (Lane | undefined)[] = [];
  private readonly streamLanes = new Map<string, Lane>();
  private epoch = 0;
  private split!: Split;
  private fresh!: UniformStream;

  constructor(tape: Tape) {
    this.tape = tape;
  }

  /** Both runs start at the tape's draw number `first`. */
  begin(split: Split, first: number, fresh: UniformStream): void {
    this.split = split;
    this.fresh = fresh;
    this.next[0] = this.next[1] = first;
    this.realign();
  }

  /** Drops the uniforms that only one run has taken, so that both go on from the same ones. */
  realign(): void {
    this.epoch++;
  }

  draw(site: Site, stream: UniformStream, law: Law, args: readonly number[]): number {
    const { split, side, next } = this;
    if (next[side] < split.fork.drawsBefore) {
      const recorded = this.tape.draws[next[side]++]!;
      if (recorded.site === site) {
        if (recorded === split.draw) return side === 0 ? split.from : split.to;
        return law.discrete || !(recorded.origin & RANDOM) ? recorded.value : law.quantile(recorded.uniform, args);
      }
      // Rounding has decided a tie the other way, so the tape no longer describes this run.
      next[side] = split.fork.drawsBefore;
    }
    const lane = this.laneOf(site, stream.name);
    const position = lane.taken[side]++;
    if (position === lane.filled) lane.uniforms[lane.filled++] = this.fresh.nextUniform();
    return law.quantile(lane.uniforms[position]!, args);
  }

  private laneOf(site: Site, stream: string): Lane {
    let lane = stream === "" ? this.siteLanes[site.index] : this.streamLanes.get(stream);
    if (!lane) {
      lane = { uniforms: [], filled: 0, taken: [0, 0], epoch: this.epoch };
      if (stream === "") this.siteLanes[site.index] = lane;
      else this.streamLanes.set(stream, lane);
    }
    if (lane.epoch !== this.epoch) {
      lane.epoch = this.epoch;
      lane.filled = lane.taken[0] = lane.taken[1] = 0;
    }
    return lane;
  }
}

import { lowerBound } from "@monro/data";
import { type Grid, slotAt, startOfSlot } from "../clock.ts";
import { type Jobs, largestOf, Replay, type Staffing } from "../replay.ts";
import { isWithin, type Target, timeOf } from "../target.ts";

/** Room for rounding in a sum of waits, and in a share times a count. */
const ROUNDING = 1e-9;
/** Finding where a replay must resume costs about as much as replaying this many jobs. */
const COST_OF_RESUMING = 20;

/**
 * A schedule with its replay, and for each period how far that is from the target. When one period is changed, only its
 * own slots are replayed, each until the queue is back in the state that it had before.
 */
export class Roster implements Staffing {
  readonly servers: number[];
  readonly length: number;
  readonly offset: number;
  readonly replay: Replay;
  /** The jobs that arrive in each period. */
  readonly jobsOf: readonly number[][];
  private readonly target: Target;
  private readonly largest: number;
  private readonly periodOf: Uint8Array;
  /** What each job counts against its period: 1 if it is over a percentile's limit, or its time towards a mean. */
  private readonly charges: Float64Array;
  /** What each period may still be charged. */
  private slack: Float64Array;

  constructor(jobs: Jobs, target: Target, periods: number, { length, offset }: Grid) {
    this.servers = new Array<number>(periods).fill(0);
    [this.length, this.offset, this.target] = [length, offset, target];
    this.replay = new Replay(jobs);
    this.largest = largestOf(jobs);
    this.periodOf = new Uint8Array(jobs.arrivals.map((time) => slotAt(this, time) % periods));
    const jobsOf = this.servers.map((): number[] => []);
    for (let job = 0; job < this.periodOf.length; job++) jobsOf[this.periodOf[job]!]!.push(job);
    this.jobsOf = jobsOf;
    this.charges = new Float64Array(this.periodOf.length);
    this.slack = new Float64Array(periods);
  }

  get serverHours(): number {
    return this.servers.reduce((sum, servers) => sum + servers, 0);
  }

  /** The periods whose arrivals miss the target. */
  get missed(): number[] {
    return this.servers.flatMap((_, period) => (this.slack[period]! < 0 ? [period] : []));
  }

  /** Whether every job is served in the end with so many servers in one period. */
  allows(period: number, servers: number): boolean {
    return (
      servers >= 0 &&
      (servers >= this.largest || this.servers.some((other, at) => at !== period && other >= this.largest))
    );
  }

  /** The times that the target limits, of the jobs that arrive in a period. */
  timesOf(period: number): Float64Array {
    return new Float64Array(this.jobsOf[period]!.map((job) => timeOf(this.target, this.replay, job)));
  }

  /** Replays the whole log under a schedule. */
  setAll(servers: readonly number[]): this {
    const { share, limit } = this.target;
    this.servers.splice(0, servers.length, ...servers);
    const allowed = share === undefined ? limit * (1 + ROUNDING) : 1 - share;
    this.slack = Float64Array.from(this.jobsOf, ({ length }) => (allowed + ROUNDING / 1000) * length + ROUNDING);
    this.charges.fill(0);
    this.replay.run(this);
    for (let job = 0; job < this.charges.length; job++) this.recharge(job);
    return this;
  }

  /** Changes one period, whatever that does to the target. */
  set(period: number, servers: number): void {
    this.change(period, servers, () => false);
  }

  /** Lowers one period if every period then still meets the target, and says whether it did. */
  tryLowering(period: number, servers: number): boolean {
    if (!this.allows(period, servers)) return false;
    const { starts, ends, jobs } = this.replay;
    const [before, slack] = [this.servers[period]!, this.slack.slice()];
    const undo: number[] = [];
    // Fewer servers never bring a job forward, so the first miss settles it, unless jobs that give up make room.
    this.change(period, servers, (job, start, end, charge) => {
      undo.push(job, start, end, charge);
      return !jobs.patience && this.slack[this.periodOf[job]!]! < 0;
    });
    if (this.slack.every((left) => left >= 0)) return true;
    for (let at = undo.length - 4; at >= 0; at -= 4) {
      const job = undo[at]!;
      starts[job] = undo[at + 1]!;
      ends[job] = undo[at + 2]!;
      this.charges[job] = undo[at + 3]!;
    }
    [this.servers[period], this.slack] = [before, slack];
    return false;
  }

  /** Brings a job's charge up to date, and gives the former one. */
  private recharge(job: number): number {
    const time = timeOf(this.target, this.replay, job);
    const former = this.charges[job]!;
    this.charges[job] = this.target.share === undefined ? time : Number(!isWithin(this.target, time));
    this.slack[this.periodOf[job]!]! -= this.charges[job]! - former;
    return former;
  }

  /** `givesUp` is told the former state of each job that moves, and may leave the change half done. */
  private change(
    period: number,
    servers: number,
    givesUp: (job: number, start: number, end: number, charge: number) => boolean,
  ): void {
    if (servers === this.servers[period]) return;
    this.servers[period] = servers;
    const { replay } = this;
    const { starts, ends, jobs } = replay;
    const periods = this.servers.length;
    let [next, settled, hasGivenUp] = [0, 0, false];
    const isLast = (job: number, start: number, end: number): boolean => {
      if (start === starts[job] && end === ends[job]) return start >= settled;
      settled = Math.max(settled, end, ends[job]!);
      hasGivenUp = givesUp(job, start, end, this.recharge(job));
      return hasGivenUp;
    };
    for (let slot = period; !hasGivenUp; slot += periods) {
      replay.work += COST_OF_RESUMING;
      const first = Math.max(next, lowerBound(starts, startOfSlot(this, slot)));
      if (first === starts.length) return;
      settled = startOfSlot(this, slot + 1);
      const arrival = jobs.arrivals[first]!;
      if (arrival < settled) next = replay.run(this, 1, first, isLast);
      else slot += periods * Math.max(0, Math.floor((slotAt(this, arrival) - slot - 1) / periods));
    }
  }
}

import { TapeFull } from "../derive/reverse.ts";
import { type Segment, TAPE_SIZE } from "./tape.ts";

/** The ring is the first half of the tape. The rest is room for a segment that begins near its end. */
export const ringSize = TAPE_SIZE / 2;

/** The latest segments of a chain, in a ring that begins after the segment of `initial`. */
export class TapeHistory {
  /** Oldest first. The last ones make up the window that has yet to be swept. */
  readonly segments: Segment[] = [];
  /** Whether it still goes back to the first step. */
  isWhole = true;
  windowLength = 0;
  readonly #start: number;
  readonly #end: number;

  constructor(initial: Segment) {
    this.#start = initial.to;
    this.#end = initial.from + ringSize;
  }

  /** Where the next segment is to begin. */
  get free(): number {
    const end = this.segments.at(-1)?.to ?? this.#start;
    return end < this.#end ? end : this.#start;
  }

  /** Adds a segment to the window, and forgets those that it has overwritten. */
  add(segment: Segment): void {
    if (segment.from === segment.to) return;
    const { segments } = this;
    const isOverwritten = ({ from }: Segment) => from >= segment.from && from < segment.to;
    // A segment at the start of the ring also ends the lap before last, whose remains lie at the far end.
    const isNewLap = segment.from < (segments.at(-1)?.to ?? 0);
    let stale = isNewLap ? segments.findLastIndex(({ from }) => from === this.#start) : 0;
    while (stale < segments.length && isOverwritten(segments[stale]!)) stale++;
    if (stale > segments.length - this.windowLength) throw new TapeFull();
    if (stale > 0) this.isWhole = false;
    segments.splice(0, stale);
    segments.push(segment);
    this.windowLength++;
  }
}

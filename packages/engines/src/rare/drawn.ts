import { type Scalar, trackedClass } from "../general/algebra.ts";

/** A number that comes from continuous draws. */
export const Drawn = trackedClass(
  class {
    declare value: number;
    /** A bit for each place that made one of them. */
    declare readonly sources: number;
    /** The number of the draw within its call, if there is only one; else `SEVERAL`. */
    declare readonly draw: number;
    /** The bits of the numbers that it was compared with. One of them might have been chosen in its place, as by `min`. */
    declare rivals: number;

    constructor(value: number, sources: number, draw: number, rivals: number) {
      this.value = value;
      this.sources = sources;
      this.draw = draw;
      this.rivals = rivals;
    }
  },
);
export type Drawn = InstanceType<typeof Drawn>;

export const SEVERAL = -1;
/** The bits of a small integer. Further places share them. */
export const SOURCE_BITS = 30;

/** A value that was computed from two numbers, of which at least one is drawn. */
export function combined(value: number, a: Scalar, b: Scalar): Drawn {
  const first = (typeof a === "number" ? b : a) as Drawn;
  const second = (typeof b === "number" ? a : b) as Drawn;
  const draw = first.draw === second.draw ? first.draw : SEVERAL;
  return new Drawn(value, first.sources | second.sources, draw, first.rivals | second.rivals);
}

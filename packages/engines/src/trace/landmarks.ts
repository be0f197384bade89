import type { Law } from "@monro/simulation";
import type { SourceLocation } from "../general/algebra.ts";
import type { Draw, Tape } from "./tape.ts";

/** The uniforms at which a curve is looked at. They leave out a probability of 10⁻¹² at either end. */
const KNOT_UNIFORMS = [-27, -14, -7, -3.5, -1.8, -0.8, 0, 0.8, 1.8, 3.5, 7, 14, 27].map((t) => 1 / (1 + Math.exp(-t)));

interface Known {
  readonly law: Law;
  readonly args: readonly number[];
  spread: number | undefined;
  knots: readonly number[] | undefined;
}

/** Quantiles of the laws on a tape, kept for as long as a location draws with the same arguments. */
export class Landmarks {
  private readonly tape: Tape;
  private readonly byLocation = new Map<SourceLocation, Known>();

  constructor(tape: Tape) {
    this.tape = tape;
  }

  /** The width of the middle 90% of the draw's law. */
  spreadOf(draw: Draw): number {
    const known = this.lookUp(draw);
    known.spread ??= known.law.quantile(0.95, known.args) - known.law.quantile(0.05, known.args);
    return known.spread;
  }

  /** Increasing points that span the draw's law between two limits; none where it has no mass there. */
  knotsOf(draw: Draw, low: number, high: number): number[] {
    const known = this.lookUp(draw);
    known.knots ??= KNOT_UNIFORMS.map((uniform) => known.law.quantile(uniform, known.args));
    const first = Math.max(low, known.knots[0]!);
    const last = Math.min(high, known.knots.at(-1)!);
    return first < last ? [first, ...known.knots.filter((knot) => knot > first && knot < last), last] : [];
  }

  private lookUp(draw: Draw): Known {
    const { tape } = this;
    const known = this.byLocation.get(draw.location);
    let same = known?.law === draw.law;
    for (let argument = 0; same && argument < draw.argumentCount; argument++) {
      same = known!.args[argument] === tape.value[tape.argumentNode(draw, argument)];
    }
    if (same) return known!;
    const fresh = { law: draw.law, args: tape.argumentsOf(draw), spread: undefined, knots: undefined };
    this.byLocation.set(draw.location, fresh);
    return fresh;
  }
}

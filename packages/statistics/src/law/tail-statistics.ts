import { Z95 } from "../estimate.ts";
import { range } from "../lists.ts";
import { excessOf, type Piece, shareOf } from "./piece.ts";
import type { Linearized, SampledLaw } from "./sampled-law.ts";

/** A statistic of a law, such as its quantile at some level. */
export interface Statistic extends Linearized {
  /** Its derivatives in theta, from those of the observations along their paths. */
  readonly slopes: readonly Linearized[];
  /** Its derivative in its own argument. */
  readonly rate: Linearized;
}

/** `value`, with the influence of Σ weight × term. */
function linear(value: number, ...terms: [weight: number, term: Linearized][]): Linearized {
  const influence = terms[0]![1].influence.map((_, block) =>
    terms.reduce((sum, [weight, term]) => sum + weight * term.influence[block]!, 0),
  );
  return { value, influence };
}

/**
 * The quantiles on either side of a level between which a local estimate is taken. With m observations in the nearer
 * tail, a share m^(−1/4) of them lies on each side. The bias, of order m^(−1/2), then vanishes beside the noise of a
 * density, of order m^(−3/8).
 */
function windowAt(law: SampledLaw, level: number): [low: number, high: number] {
  const tail = Math.min(level, 1 - level);
  const reach = tail * Math.min(0.5, (tail * law.weight) ** -0.25);
  return [law.quantile(level - reach), law.quantile(level + reach)];
}

/** E[slope | value] near some value x, as the straight line `at + tilt × (value − x)`. */
interface LocalLine {
  readonly at: Linearized;
  readonly tilt: number;
}

/** The pieces strictly within a window, so that an atom at its edge stays out, and those of the bins around x. */
function piecesNear(law: SampledLaw, x: number, [low, high]: readonly number[]): Piece[] {
  let bin = 0;
  for (const piece of law.pieces) if (piece.low <= x && x <= piece.high) bin = Math.max(bin, piece.high - piece.low);
  return law.pieces.filter(
    (piece) =>
      (piece.mean > low! && piece.mean < high!) || (piece.low < piece.high && Math.abs(piece.mean - x) < 1.5 * bin),
  );
}

/** For each coordinate, the least-squares line of the slopes of some pieces on their values. */
function localLines(law: SampledLaw, x: number, pieces: readonly Piece[]): LocalLine[] {
  const mean = (of: (piece: Piece) => number): Linearized => law.meanOf(of, pieces);
  const share = mean(() => 1).value || 1;
  const centre = mean((piece) => piece.mean - x).value / share;
  const offset = (piece: Piece): number => piece.mean - x - centre;
  const spread = mean((piece) => offset(piece) ** 2).value;
  // With its points bunched far from x, a line would say nothing there.
  const isTilted = spread > (share * centre ** 2) / 16 && spread > 0;
  return range(0, law.dimension).map((coordinate) => {
    const slope = (piece: Piece): number => law.slopeOf(piece, coordinate);
    const level = mean(slope).value / share;
    const tilt = isTilted ? mean((piece) => offset(piece) * slope(piece)).value / spread : 0;
    const leverage = (piece: Piece): number => 1 / share - (isTilted ? (centre * offset(piece)) / spread : 0);
    const { influence } = mean((piece) => leverage(piece) * (slope(piece) - level - tilt * offset(piece)));
    return { at: { value: level - tilt * centre, influence }, tilt };
  });
}

/** Blocks whose shares differ by less than this much of a random sample's error are all alike, but for rounding. */
const ROUNDING = 1e-4;

/** What the observations show around a level. */
interface Neighbourhood {
  /** The sample's own quantile, and the share above it. */
  readonly quantile: Linearized;
  readonly share: Linearized;
  /** The standard error of that share. */
  readonly error: number;
  /** How far the quantile moves for each unit of the level: 1 over the density. */
  readonly sparsity: number;
  readonly isAtom: boolean;
  readonly lines: readonly LocalLine[];
}

/**
 * A quantile, with Woodruff's interval: the quantiles at the ends of the interval for the share above it. So one that
 * lies well within an atom has no error, and one at an atom's edge reaches the next value. Its derivative is the mean
 * derivative of the observations that equal it.
 */
function locate(law: SampledLaw, level: number): Neighbourhood {
  const value = law.quantile(level);
  const share = law.shareAbove(value);
  const error = Math.max(Math.hypot(...share.influence), Math.sqrt((level * (1 - level)) / law.weight));
  const reach = Z95 * error;
  const [low, high] = [law.quantile(Math.max(0, level - reach)), law.quantile(Math.min(1, level + reach))];
  const isAtom = low === value || high === value;
  const sparsity = (high - low) / (isAtom ? reach : 2 * reach);
  // At an atom the truth is this value or the next, so the interval must span just that step, whatever the blocks' spread.
  const between = isAtom ? law.shareAbove(low / 2 + high / 2) : share;
  const spread = isAtom ? Math.hypot(...between.influence) : 0;
  const quantile = linear(value, [spread > ROUNDING * error ? (high - low) / (Z95 * spread) : sparsity, between]);
  const found = { quantile, share, error, sparsity, isAtom };
  if (law.dimension === 0) return { ...found, lines: [] };
  const atoms = isAtom ? law.pieces.filter((piece) => piece.low === value && piece.high === value) : [];
  const near = atoms.length > 0 ? atoms : piecesNear(law, value, windowAt(law, level));
  return { ...found, lines: localLines(law, value, near) };
}

/**
 * The quantile between the two nearest observations, the k-th of n standing at the level (k − ½) / n: Hazen's rule. In an
 * exponential tail of m observations that has no bias of order 1/m, where the sample's own is off by up to 1/2m of the scale.
 */
function interpolated(law: SampledLaw, level: number): number {
  const rank = level * law.weight + 0.5;
  const [below, above] = [Math.floor(rank), Math.floor(rank) + 1].map((k) => law.quantile(Math.min(1, k / law.weight)));
  return below! + (rank % 1) * (above! - below!);
}

/** The density at x: across it where there is room, or else extrapolated from the side that has, as above a wait of 0. */
function densityAt(law: SampledLaw, x: number, [low, high]: readonly number[]): Linearized {
  // A little short of the window's ends, where an atom may lie.
  const [below, above] = [0.999 * (x - low!), 0.999 * (high! - x)];
  if (!(Math.max(below, above) > 0)) return law.meanOf(() => 0, []);
  const between = (piece: Piece, from: number, to: number): number =>
    (shareOf(piece, x + from) - shareOf(piece, x + to)) / (to - from);
  const near = Math.min(below, above);
  if (2 * near > Math.max(below, above)) return law.meanOf((piece) => between(piece, -near, near));
  const [edge, side] = above > below ? [0, above] : [-0.001 * below, -below];
  return law.meanOf((piece) => 2 * between(piece, edge, side / 2) - between(piece, edge, side));
}

function quantile(law: SampledLaw, level: number): Statistic {
  const { quantile, sparsity, isAtom, lines } = locate(law, level);
  const value = isAtom ? quantile.value : interpolated(law, level);
  const slopes = lines.map(({ at, tilt }) =>
    linear(at.value + tilt * (value - quantile.value), [1, at], [tilt, quantile]),
  );
  const density = densityAt(law, quantile.value, windowAt(law, level));
  const isSmooth = sparsity > 0 && density.value > 0;
  return {
    value,
    influence: quantile.influence,
    slopes,
    rate: linear(isSmooth ? 1 / density.value : 0, [isSmooth ? -(density.value ** -2) : 0, density]),
  };
}

/**
 * The mean of the highest 1 − level of the observations: q + E(X − q)⁺ / (1 − level), for the quantile q (Rockafellar
 * and Uryasev). That is least at q, so the error of q adds nothing to first order. To second order it makes a sample's
 * least value too low, by half the curvature, density / (1 − level), times the variance of q. That is added back.
 */
function tailMean(law: SampledLaw, level: number): Statistic {
  const { quantile, share, error, sparsity, lines } = locate(law, level);
  const [q, tail] = [quantile.value, 1 - level];
  const optimism = (sparsity * error ** 2) / (2 * tail);
  const excess = law.meanOf((piece) => excessOf(piece, q) / tail);
  const slopes = lines.map(({ at, tilt }, coordinate) => {
    const residual = law.meanOf(
      (piece) => (shareOf(piece, q) * (law.slopeOf(piece, coordinate) - at.value - tilt * (piece.mean - q))) / tail,
    );
    const onAtom = 1 - share.value / tail;
    const slope = at.value + tilt * (excess.value + optimism) + residual.value;
    return linear(slope, [tilt, excess], [1, residual], [onAtom, at]);
  });
  const rate = linear(excess.value / tail, [1 / tail, excess], [-1 / tail, quantile]);
  return { value: q + excess.value + optimism, influence: excess.influence, slopes, rate };
}

/** The share strictly above x. Its derivative is the density at x, times the mean derivative of the observations there. */
function shareAbove(law: SampledLaw, x: number): Statistic {
  const share = law.shareAbove(x);
  const window = share.value > 0 && share.value < 1 ? windowAt(law, 1 - share.value) : [x, x];
  const density = densityAt(law, x, window);
  const slopes = localLines(law, x, law.dimension > 0 ? piecesNear(law, x, window) : []).map(({ at }) =>
    linear(density.value * at.value, [density.value, at], [at.value, density]),
  );
  return { ...share, slopes, rate: linear(-density.value, [-1, density]) };
}

/** What a model's objective may ask of a law, by name. The law must have observations. */
export const tailStatistics = { quantile, tailMean, shareAbove };

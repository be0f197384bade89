/** Some observations of one block, as a sketch keeps them. */
export interface Piece {
  readonly block: number;
  readonly low: number;
  readonly high: number;
  readonly weight: number;
  readonly mean: number;
  /** Where the weighted sums of its derivatives start in its block's sketch. */
  readonly slopesAt: number;
}

/** The tilt k of the straight density 1 + k(2t − 1), for t from 0 to 1 across a piece, that has the piece's mean. */
function tiltOf({ low, high, mean }: Piece): number {
  return Math.max(-1, Math.min(1, 6 * ((mean - low) / (high - low) - 0.5)));
}

/** The share of a piece that lies above x. */
export function shareOf(piece: Piece, x: number): number {
  if (x >= piece.high) return 0;
  if (x < piece.low) return 1;
  const t = (x - piece.low) / (piece.high - piece.low);
  return (1 - t) * (1 + tiltOf(piece) * t);
}

/** The mean over a piece of how far it exceeds x. */
export function excessOf(piece: Piece, x: number): number {
  if (x >= piece.high) return 0;
  if (x <= piece.low) return piece.mean - x;
  const width = piece.high - piece.low;
  const t = (x - piece.low) / width;
  return width * (1 - t) ** 2 * (0.5 + (tiltOf(piece) * (1 + 2 * t)) / 6);
}

/** The start of a stream, and a stream that still gives all of it. */
export interface Peeked<Piece> {
  readonly head: readonly Piece[];
  readonly all: AsyncIterable<Piece>;
}

/** Reads pieces until their lengths add up to `length`, or the stream ends. */
export async function peek<Piece extends { readonly length: number }>(
  stream: AsyncIterable<Piece> | Iterable<Piece>,
  length: number,
): Promise<Peeked<Piece>> {
  const rest = (async function* () {
    yield* stream;
  })();
  const head: Piece[] = [];
  for (let held = 0; held < length; ) {
    const next = await rest.next();
    if (next.done) break;
    head.push(next.value);
    held += next.value.length;
  }
  async function* all(): AsyncGenerator<Piece> {
    yield* head;
    yield* rest;
  }
  return { head, all: all() };
}

/** Pieces of bytes as one array. */
export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

const SLOT: usize = memory.data(16, 16);

/** Keeps a vector in a register: V8 moves the making of one into the loop that uses it, but leaves a load alone. */
@inline export function held(vector: v128): v128 {
  v128.store(SLOT, vector);
  return v128.load(SLOT);
}

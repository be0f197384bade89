import { RandomSource } from "@monro/simulation";

/** The draws of one replication are limited, so a new one starts after so many. */
const DRAWS_A_REPLICATION = 4096;

/** The uniforms of one of several independent streams, the same for the same seed. */
export function uniformsOf(seed: number, stream: number): () => number {
  const random = new RandomSource({ seed, batch: stream });
  let drawn = 0;
  return () => {
    if (drawn % DRAWS_A_REPLICATION === 0) random.startReplication(drawn / DRAWS_A_REPLICATION);
    drawn++;
    return random.uniform();
  };
}

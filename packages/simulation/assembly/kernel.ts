// The default generator in AssemblyScript, which `scripts/build-kernel.mjs` compiles to WebAssembly SIMD.
import { writeExponentials } from "./exponentials";
import { takeRoots } from "./roots";
import { writeUniforms } from "./uniforms";

export { setKey } from "./threefry";

/** The most variates in one call. */
export const CAPACITY: i32 = 512;
export const UNIFORMS: usize = memory.data(8 * (CAPACITY + 8), 16);
export const EXPONENTIALS: usize = memory.data(8 * CAPACITY, 16);
const SCRATCH: usize = memory.data(8 * CAPACITY, 16);

export function fillUniforms(replication: f64, position: f64, width: i32, count: i32): void {
  writeUniforms(UNIFORMS, <i64>replication, <i64>position, width, count);
}

/** For the first `count` of the uniforms. */
export function fillExponentials(count: i32): void {
  writeExponentials(UNIFORMS, SCRATCH, EXPONENTIALS, count);
}

/** Raises the first `count` of the exponentials to the power 1 / `degree`. */
export function rootExponentials(count: i32, degree: f64): void {
  takeRoots(EXPONENTIALS, SCRATCH, count, degree);
}

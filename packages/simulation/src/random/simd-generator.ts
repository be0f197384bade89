import type { Generator } from "./generator.ts";
import { kernelBase64 } from "./kernel-bytes.ts";
import { plainGenerator } from "./plain-generator.ts";
import { highWord } from "./threefry.ts";

/** The exports of `assembly/kernel.ts`. */
interface KernelExports {
  readonly memory: WebAssembly.Memory;
  readonly CAPACITY: WebAssembly.Global;
  readonly UNIFORMS: WebAssembly.Global;
  readonly EXPONENTIALS: WebAssembly.Global;
  fillUniforms(...keyCounterAndSizes: number[]): void;
  fillExponentials(count: number): void;
}

/** Copies the start of one of the kernel's arrays. It keeps its views, since making one costs more than a short copy. */
class Outlet {
  private readonly whole: Float64Array;
  private readonly views: (Float64Array | undefined)[];

  constructor(kernel: KernelExports, address: WebAssembly.Global) {
    this.whole = new Float64Array(kernel.memory.buffer, address.value, kernel.CAPACITY.value);
    this.views = new Array(this.whole.length + 1).fill(undefined);
  }

  copy(count: number, into: Float64Array, offset: number): void {
    this.views[count] ??= this.whole.subarray(0, count);
    into.set(this.views[count], offset);
  }
}

function loadKernel() {
  try {
    const bytes = Uint8Array.from(atob(kernelBase64), (character) => character.charCodeAt(0));
    const exports = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as KernelExports;
    return {
      fillUniforms: exports.fillUniforms,
      fillExponentials: exports.fillExponentials,
      capacity: exports.CAPACITY.value as number,
      uniforms: new Outlet(exports, exports.UNIFORMS),
      exponentials: new Outlet(exports, exports.EXPONENTIALS),
    };
  } catch {
    // No WebAssembly, no SIMD, or a page whose security policy forbids them.
    return undefined;
  }
}

const kernel = loadKernel();

/** The stream of `plainGenerator`, made in WebAssembly; `undefined` where the platform cannot run that. */
export function simdGenerator(key: Int32Array): Generator | undefined {
  if (!kernel) return undefined;
  return (fill, uniforms, exponentials) => {
    const { replication, position, width, count, offset } = fill;
    const pairHigh = highWord(position / 2);
    const rowHigh = highWord(replication);
    if (pairHigh !== highWord((position + width) / 2) || rowHigh !== highWord(replication + count / width)) {
      plainGenerator(key)(fill, uniforms, exponentials);
      return;
    }
    // Each call of the kernel makes whole rows, or a part of one.
    for (let done = 0, size = 0; done < count; done += size) {
      const column = done % width;
      const part = Math.min(width - column, kernel.capacity);
      size = part < width ? part : Math.min(count - done, kernel.capacity - (kernel.capacity % width));
      const pair = ((position + column) / 2) | 0;
      const row = (replication + (done - column) / width) | 0;
      kernel.fillUniforms(key[0]!, key[1]!, key[2]!, key[3]!, pair, pairHigh, row, rowHigh, part >> 1, size);
      if (uniforms) kernel.uniforms.copy(size, uniforms, offset + done);
      if (exponentials) {
        kernel.fillExponentials(size);
        kernel.exponentials.copy(size, exponentials, offset + done);
      }
    }
  };
}

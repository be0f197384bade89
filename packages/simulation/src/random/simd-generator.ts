import { root } from "../special/root.ts";
import type { Generator } from "./generator.ts";
import { kernelBase64 } from "./kernel-bytes.ts";

/** The exports of `assembly/kernel.ts`. */
interface KernelExports {
  readonly memory: WebAssembly.Memory;
  readonly CAPACITY: WebAssembly.Global;
  readonly UNIFORMS: WebAssembly.Global;
  readonly EXPONENTIALS: WebAssembly.Global;
  setKey(k0: number, k1: number, k2: number, k3: number): void;
  fillUniforms(replication: number, position: number, width: number, count: number): void;
  fillExponentials(count: number): void;
  rootExponentials(count: number, degree: number): void;
}

/** Copies the start of one of the kernel's arrays. It keeps its views, since making one costs more than a short copy. */
class Outlet {
  readonly whole: Float64Array;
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

function instantiate(): KernelExports | undefined {
  const bytes = Uint8Array.from(atob(kernelBase64), (character) => character.charCodeAt(0));
  try {
    return new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as unknown as KernelExports;
  } catch {
    // No WebAssembly, no SIMD, or a page whose security policy forbids them.
    return undefined;
  }
}

const instance = instantiate();
const kernel = instance && {
  setKey: instance.setKey,
  fillUniforms: instance.fillUniforms,
  fillExponentials: instance.fillExponentials,
  rootExponentials: instance.rootExponentials,
  capacity: instance.CAPACITY.value as number,
  uniforms: new Outlet(instance, instance.UNIFORMS),
  exponentials: new Outlet(instance, instance.EXPONENTIALS),
};

/** The stream of `plainGenerator`, made in WebAssembly; `undefined` where the platform cannot run that. */
export function simdGenerator(key: Int32Array): Generator | undefined {
  if (!kernel) return undefined;
  return ({ replication, position, width, count, offset }, uniforms, exponentials) => {
    kernel.setKey(key[0]!, key[1]!, key[2]!, key[3]!);
    // Each call of the kernel makes whole rows, or a part of one.
    for (let done = 0, size = 0; done < count; done += size) {
      const column = done % width;
      const part = Math.min(width - column, kernel.capacity);
      size = part < width ? part : Math.min(count - done, kernel.capacity - (kernel.capacity % width));
      kernel.fillUniforms(replication + (done - column) / width, position + column, part, size);
      if (uniforms) kernel.uniforms.copy(size, uniforms, offset + done);
      if (exponentials) {
        kernel.fillExponentials(size);
        kernel.exponentials.copy(size, exponentials, offset + done);
      }
    }
  };
}

/** Writes the `root` of each number into an array from `offset` on, in WebAssembly where the platform can run that. */
export function fillRoots(numbers: Float64Array, degree: number, into: Float64Array, offset: number): void {
  if (!kernel) {
    for (let i = 0; i < numbers.length; i++) into[offset + i] = root(numbers[i]!, degree);
    return;
  }
  for (let done = 0; done < numbers.length; done += kernel.capacity) {
    const part = numbers.subarray(done, done + kernel.capacity);
    kernel.exponentials.whole.set(part);
    kernel.rootExponentials(part.length, degree);
    kernel.exponentials.copy(part.length, into, offset + done);
  }
}

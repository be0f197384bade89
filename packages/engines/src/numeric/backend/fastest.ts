import type { Backend } from "./backend.ts";
import { javascript } from "./javascript.ts";
import { webAssembly } from "./webassembly.ts";

/** WebAssembly, or JavaScript where the platform cannot run it or has no room for another memory. */
export const fastest: Backend = (routines, heapSize) => {
  try {
    return webAssembly(routines, heapSize);
  } catch (thrown) {
    const isPlatformLimit =
      typeof WebAssembly === "undefined" || thrown instanceof WebAssembly.CompileError || thrown instanceof RangeError;
    if (!isPlatformLimit) throw thrown;
    return javascript(routines, heapSize);
  }
};

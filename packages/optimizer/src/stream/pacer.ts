/** The milliseconds for which a loop may keep timers, signals and input waiting. */
const SLICE = 20;
const LONGEST_STRIDE = 256;

/** Tells a busy loop when to let the event loop turn. It reads the clock rarely, and never shapes a result. */
export class Pacer {
  private sliceStart = performance.now();
  private lastLook = this.sliceStart;
  private stride = 1;
  private countdown = 1;

  isDue(): boolean {
    if (--this.countdown > 0) return false;
    const now = performance.now();
    this.stride = now - this.lastLook < 1 ? Math.min(2 * this.stride, LONGEST_STRIDE) : 1;
    this.countdown = this.stride;
    this.lastLook = now;
    return now - this.sliceStart > SLICE;
  }

  pause(resume: () => void): void {
    const later = globalThis.setImmediate ?? setTimeout;
    later(() => {
      this.sliceStart = this.lastLook = performance.now();
      resume();
    });
  }
}

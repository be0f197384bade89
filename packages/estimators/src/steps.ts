/** A value that is there at once, or later. */
export type Later<Value> = Value | Promise<Value>;

/**
 * A computation that yields each promise that it must wait for. Unlike an `async` function it ends at once where nothing
 * had to wait, so one piece of code serves the operators, which answer at once, and runs on threads or workers.
 */
export type Steps<Result> = Generator<Promise<unknown>, Result, unknown>;

/** Within steps, `yield* waitFor(value)` stands for `await value`. */
export function* waitFor<Value>(value: Later<Value>): Steps<Value> {
  return value instanceof Promise ? ((yield value) as Value) : value;
}

/** Carries steps out. It gives a promise only if they had to wait. */
export function perform<Result>(steps: Steps<Result>, step = steps.next()): Later<Result> {
  if (step.done) return step.value;
  const resumed = step.value.then(
    (value) => steps.next(value),
    (thrown) => steps.throw(thrown),
  );
  return resumed.then((next) => perform(steps, next));
}

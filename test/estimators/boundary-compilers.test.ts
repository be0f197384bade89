import { gradient, Simulation } from "monro";
import { inventory } from "monro/models";
import { describe, expect, test } from "vitest";
import { compiledEngines, SobolPoints, TracedModel } from "../../packages/engines/src/index.ts";
import { RandomSource } from "../../packages/simulation/src/index.ts";
import { codesOf, expectAgreement, slopeOf } from "../support/agreement.ts";
import { subjectOf } from "../support/engines.ts";
import { offFastPath } from "../support/off-fast-path.ts";

const { exp } = Math;

/** Traces one call with the fast compiler, which throws if it cannot. */
function traceOnFastPath(model) {
  const subject = subjectOf(model);
  const { problem } = subject;
  const compiler = compiledEngines(subject)((engine) => TracedModel.compilerOf(engine, problem.start));
  expect(compiler).toBeDefined();
  const traced = new TracedModel(subject, compiler);
  const random = new RandomSource({ seed: 1, batch: 0 });
  traced.begin(problem.start, random, random);
  traced.restart();
  traced.trace();
  return traced.tape;
}

test("the fast compiler records only what leads to a fork or to the state", () => {
  const { forks, forkCount } = traceOnFastPath(inventory);
  expect(forks.slice(0, forkCount).map(({ location }) => location.text)).toEqual(["left < p.s"]);
});

test.each([true, false])("a replay from a stem is the whole replay, less a call (fast: %s)", (isFast) => {
  const subject = subjectOf(inventory);
  const { start } = subject.problem;
  const compiler = isFast ? compiledEngines(subject)((engine) => TracedModel.compilerOf(engine, start)) : undefined;
  const traced = new TracedModel(subject, compiler);
  const random = new RandomSource({ seed: 1, batch: 0 });
  traced.begin(start, random, random);
  traced.restart();
  traced.checkpoint();
  traced.trace();
  const [split] = Array.from({ length: traced.tape.forkCount }, (_, fork) => traced.examine(fork).splits)
    .flat()
    .slice(-1);
  const replay = () => {
    random.startReplication(1);
    traced.beginReplay(split, new SobolPoints(random));
    const differences = Array.from({ length: 4 }, (_, call) => {
      if (call === 1) traced.keepStem(split);
      traced.replayBoth();
      return traced.difference[0];
    });
    return { differences, calls: traced.replayedCalls };
  };
  const whole = replay();
  expect(whole.calls).toBe(4);
  expect(replay()).toEqual({ ...whole, calls: 3 });
});

describe.each([
  ["fast", (model) => model],
  ["general", offFastPath],
])("the %s compiler's boundary term", (_, place) => {
  test("is right for a remainder, a sign and a curved threshold", async () => {
    const simulate = (p, random) => {
      const x = random.exponential(1);
      return (x % p.a) + Math.sign(Math.sqrt(random.exponential(1)) - p.b);
    };
    const model = { parameters: { a: { start: 1, min: 0.5 }, b: { start: 0.8, min: 0 } }, simulate };
    const result = await gradient(place(model), { estimator: "boundary", budget: 1e4 });
    expectAgreement(
      result.gradient.a,
      slopeOf((a) => 1 - a / (exp(a) - 1), 1),
      0.04,
    );
    expectAgreement(result.gradient.b, -3.2 * exp(-0.64), 0.02);
  });

  test("moves a draw that lies in the objects of an earlier state", async () => {
    // Each part is judged three steps after its size was drawn, and paid for by its size one step later.
    const model = {
      parameters: { limit: { start: 1, min: 0 } },
      initial: () => ({ belt: [] }),
      step({ belt }, p, random) {
        belt.push({ size: random.exponential(1), passed: false });
        if (belt.length < 5) return 0;
        belt[1].passed = belt[1].size > p.limit;
        const { size, passed } = belt.shift();
        return passed ? size : 0;
      },
    };
    const result = await gradient(place(model), { estimator: "boundary", budget: 1e4 });
    expectAgreement(result.gradient.limit, -exp(-1), 0.02);
  });
});

describe("processes", () => {
  /** One server with no room to wait, which gives up a job after `limit`. Jobs come at rate 1, and need 1 on average. */
  function openDesk(p, random) {
    const desk = { sim: new Simulation(), done: 0 };
    function* serve() {
      for (;;) {
        yield* desk.sim.wait(random.exponential(1));
        const need = random.exponential(1);
        yield* desk.sim.wait(Math.min(need, p.limit));
        if (need < p.limit) desk.done++;
      }
    }
    desk.sim.start(serve());
    return desk;
  }
  const parameters = { limit: { start: 1, min: 0.1, max: 5 } };

  test("in the state of a chain get a right gradient from auto", async () => {
    const step = (desk) => {
      const before = desk.done;
      desk.sim.run(desk.sim.now + 2);
      return (desk.done - before) / 2;
    };
    const result = await gradient({ parameters, initial: openDesk, step }, { budget: 2e5 });
    expectAgreement(
      result.gradient.limit,
      slopeOf((t) => (1 - exp(-t)) / (2 - exp(-t)), 1),
      0.02,
    );
  });

  test("in the state of a chain are copied for the boundary term", async () => {
    // A caller comes each minute, and is counted at the end of a call that lasts longer than the limit.
    const model = {
      parameters,
      initial(p, random) {
        const centre = { sim: new Simulation(), long: 0 };
        function* call() {
          const talk = random.exponential(2);
          yield* centre.sim.wait(talk);
          if (talk > p.limit) centre.long += talk;
        }
        centre.sim.arrivals(random.stream("calls"), 1, call);
        return centre;
      },
      step(centre) {
        centre.long = 0;
        centre.sim.run(centre.sim.now + 1);
        return centre.long;
      },
    };
    traceOnFastPath(model);
    const result = await gradient(model, { estimator: "boundary", budget: 4e4 });
    expectAgreement(result.gradient.limit, -exp(-0.5) / 2, 0.04);
    expect(codesOf(result)).toEqual([]);
  });
});

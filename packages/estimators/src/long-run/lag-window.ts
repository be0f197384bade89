import { type Chains, joinBlocks, meanOfChains, type Probe } from "@monro/statistics";
import type { Context, Design, Kernel, Measurement, Method } from "../method.ts";
import { stateNumbersKernel } from "../policy/state-numbers.ts";
import { scoredDrawMode } from "../sampling/scored-draws.ts";
import { meansOfShares, shareCalls } from "../sampling/shares.ts";
import { carryWindows } from "./carried-windows.ts";
import { chooseRungs, creditBeyond } from "./choose-window.ts";
import { type ChainDetail, centreOf, chainJob, noChain, runChain, scoredOption } from "./credited-chain.ts";
import { creditingOf, type Ladder, lowestRung, rowFor, rungsWithin, shapeOf, windowOf } from "./ladder.ts";
import { learnedValueKernel, planValue } from "./learned-value.ts";
import { derivativeChains, type TermOf } from "./ledger.ts";
import { leastChainWork, withWayOut } from "./way-out.ts";

/** However long its memory, a chain is read in this many rows, so that its windows fit into it. */
const LEAST_ROWS = 64;

const windowsKernel: Kernel<ChainDetail & Ladder> = {
  name: "windows",
  run(compiled, job) {
    const { stepsPerRow, centre } = job.detail;
    return runChain(compiled, job, creditingOf(compiled, job.detail, centre), {
      stepsPerRow,
      countRegenerations: false,
    });
  },
};

function concludeWindows(context: Context, probe: Probe, ladder: Ladder, chains: Chains): Measurement {
  const shape = shapeOf(context.compiled, ladder);
  const { width, dimension } = shape;
  const steps = joinBlocks(chains.flat()).count;
  const under = (termOf: TermOf): Chains => derivativeChains(chains, shape, centreOf(context), termOf);
  const measure = (termOf: TermOf): Measurement =>
    meansOfShares(context, probe, under(ladder.fixedWindow === undefined ? termOf : () => ladder.rungs));

  // A rough probe is too short to choose from, and a choice made on its own noise would bias the driver.
  const rough = measure(() => Math.min(ladder.rungs - 1, lowestRung(ladder, context.memory.relaxation, steps) + 1));
  if (probe.rough) return rough;

  const estimates = Array.from({ length: ladder.rungs }, (_, rung) => meanOfChains(under(() => rung)));
  const rungs = chooseRungs(estimates, shape, lowestRung(ladder, rough.learned?.relaxation, steps));
  const measurement = measure((coordinate) => rungs[coordinate]);
  const path = meanOfChains(under(() => undefined)).value;
  const bias = path.map((slope, at) => {
    if (at < width) return 0;
    const rung = rungs[(at - width) % dimension]!;
    const [half, whole] = [estimates[rung - 1]!.value[at]!, estimates[rung]!.value[at]!];
    const ofOwnWindow = ladder.fixedWindow === undefined ? 0 : Math.abs(measurement.estimate.value[at]! - whole);
    const ofCentring = (Math.abs(whole - slope) * windowOf(ladder, rung)) / steps;
    return creditBeyond(half - slope, whole - slope) + ofCentring + ofOwnWindow;
  });
  return { ...measurement, estimate: { ...measurement.estimate, bias } };
}

function designWindows(context: Context, probe: Probe): Design {
  const { compiled, options, memory } = context;
  const drawMode = scoredDrawMode(options);
  const fixedWindow = options.window as number | undefined;
  // A window that the user chose is the paper's estimator as it stands.
  const {
    value,
    relaxation,
    jobs: learning,
    lessonOf,
  } = planValue(context, fixedWindow ? { ...probe, rough: true } : probe);
  const calls = Math.floor((probe.work - (learning[0]?.work ?? 0)) / compiled.engine.workPerCall(drawMode));
  const shares = shareCalls(context, probe, calls);
  const affordable = Math.ceil(shares[0]!.calls / LEAST_ROWS);
  const stepsPerRow =
    fixedWindow === undefined ? Math.min(affordable, rowFor(relaxation ?? memory.relaxation, calls)) : 1;
  const ladder: Ladder = { stepsPerRow, rungs: rungsWithin(shares[0]!.calls, stepsPerRow), fixedWindow, relaxation };
  const detail = { ...ladder, drawMode, centre: centreOf(context), value };
  return {
    jobs: [...shares.map((share) => chainJob(compiled, windowsKernel.name, probe, share, detail)), ...learning],
    conclude(tallies) {
      const chains = tallies.slice(0, shares.length).map(({ blocks }) => blocks);
      const measurement = concludeWindows(context, probe, ladder, chains);
      return { ...measurement, learned: { ...measurement.learned, ...lessonOf(tallies.slice(shares.length)) } };
    },
  };
}

/** Equation (5.1) of Glynn (1987), centred and cut off at a window, for a chain that need not regenerate. */
export const lagWindowMethod: Method = {
  name: "lag-window",
  options: {
    window: {
      meaning: "the steps whose scores an output is credited to, its own included (default: from the data)",
      accepts: "whole",
    },
    scored: scoredOption,
  },
  kernels: [windowsKernel, stateNumbersKernel, learnedValueKernel],
  sweeps: true,
  drawMode: scoredDrawMode,
  obstacle: noChain,
  leastWork: (context) => leastChainWork(context, context.compiled.engine.workPerCall(scoredDrawMode(context.options))),
  design: withWayOut(designWindows),
  carry: carryWindows,
};

import { type Block, joinBlocks, meanOfBlocks, steadyState } from "@monro/statistics";
import type { Carried, CompiledModel, Context } from "../method.ts";
import { scoredDrawMode } from "../sampling/scored-draws.ts";
import { chooseRungs } from "./choose-window.ts";
import { carryChain, centreOf } from "./credited-chain.ts";
import { creditingOf, type Ladder, lowestRung, rungsWithin, shapeOf } from "./ladder.ts";
import { derivativeSums, type TermOf } from "./ledger.ts";

/** The longest window of a carried chain has 2^24 steps. */
const RUNGS = 23;
const BATCHES = 32;

/**
 * Gives the terms for each block in turn. It chooses the windows anew in stages that double in length, each time from
 * the stage before, so that no block has a say in its own window.
 */
function windowChooser(compiled: CompiledModel, ladder: Ladder, steps: number): (block: Block) => TermOf {
  const shape = shapeOf(compiled, ladder);
  let relaxation: number | undefined;
  let rungs = new Array<number>(shape.dimension).fill(lowestRung(ladder, relaxation, BATCHES * steps));
  const outputsOf = ({ count, sums }: Block): Block => ({ count, sums: sums.slice(0, shape.width) });
  let batches: Block[] = [];
  let blocksPerBatch = 1;
  return (block) => {
    const current = rungs;
    const batchSteps = blocksPerBatch * steps;
    const open = batches.length > 0 && batches.at(-1)!.count < batchSteps;
    batches.push(open ? joinBlocks([batches.pop()!, block]) : block);
    if (batches.length === BATCHES && batches.at(-1)!.count === batchSteps) {
      relaxation =
        steadyState([batches.map(outputsOf)], shape.width).relaxation ?? Math.min(relaxation ?? 0, batchSteps);
      const lowest = lowestRung(ladder, relaxation, BATCHES * batchSteps);
      const length = Math.min(RUNGS, Math.max(lowest + 1, rungsWithin(batchSteps, 1)));
      const estimates = Array.from({ length }, (_, rung) =>
        meanOfBlocks(batches.map((batch) => ({ count: batch.count, sums: derivativeSums(batch, shape, () => rung) }))),
      );
      rungs = chooseRungs(estimates, shape, lowest);
      batches = [];
      blocksPerBatch *= 2;
    }
    return (coordinate) => current[coordinate];
  };
}

/** The lag-window estimator on one chain that goes on across thetas. */
export function carryWindows(context: Context, steps: number): Carried {
  const { compiled, options } = context;
  const ladder: Ladder = { stepsPerRow: 1, rungs: RUNGS, fixedWindow: options.window as number | undefined };
  return carryChain(compiled, steps, {
    stepsPerRow: 1,
    countRegenerations: false,
    drawMode: scoredDrawMode(options),
    crediting: creditingOf(compiled, ladder, centreOf(context)),
    choose: ladder.fixedWindow === undefined ? windowChooser(compiled, ladder, steps) : () => () => RUNGS,
  });
}

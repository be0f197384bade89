import { range } from "@monro/statistics";
import type { Job, Tally } from "../job.ts";
import type { Sketches } from "../percentiles/sketching.ts";
import { type MeansDetail, meansKernel } from "../sampling/means-kernel.ts";
import { mismatchOf, repeatKernel } from "./repeat-check.ts";

/** A job of an outside simulator, as smaller jobs that may run in any order. */
export interface SplitJob {
  readonly calls: readonly Job[];
  /** Gives the whole job's tally from those of the calls in their order. */
  join(tallies: readonly Tally[]): Tally;
}

function singleCalls(job: Job, count: number, detail: object): Job[] {
  const single = { ...job, kernel: meansKernel.name, work: 1, detail: { ...detail, blocks: 1, warmUp: 0 } };
  return Array.from({ length: count }, (_, call) => ({ ...single, first: job.first + call }));
}

function sumsOf({ blocks }: Tally): readonly number[] {
  return blocks[0]!.sums;
}

function costOf({ length }: readonly Tally[]): Omit<Tally, "blocks"> {
  return { work: length, operations: length, discontinuities: [] };
}

function splitMeans(job: Job<MeansDetail>): SplitJob {
  const count = Math.floor(job.work / job.detail.blocks);
  return {
    calls: singleCalls(job, job.detail.blocks * count, job.detail),
    join(tallies) {
      const { sketched } = job.detail;
      const groups = range(0, job.detail.blocks).map((block) => tallies.slice(block * count, (block + 1) * count));
      const blocks = groups.map((group) => ({
        count,
        sums: group.map(sumsOf).reduce((sums, row) => sums.map((sum, at) => sum + row[at]!)),
      }));
      // The pieces of a sketch may overlap and come in any order, so sketches are joined end to end.
      const sketchOf = (group: readonly Tally[], result: number) =>
        group.flatMap(({ notes }) => (notes as Sketches)[0]![result]!);
      const notes = sketched && groups.map((group) => sketched.map((_, result) => sketchOf(group, result)));
      return { ...costOf(tallies), blocks, ...(notes && { notes }) };
    },
  };
}

/** The two passes are marked apart, or the second would be taken for one that is already done. */
function splitRepeats(job: Job): SplitJob {
  const count = Math.floor(job.work / 2);
  return {
    calls: [1, 2].flatMap((pass) => singleCalls(job, count, { pass })),
    join(tallies) {
      const results = tallies.map(sumsOf);
      return { ...costOf(tallies), blocks: [], notes: mismatchOf(results.slice(0, count), results.slice(count)) };
    },
  };
}

/** Splits a job into its replications. The steps of a chain depend on each other, so those stay together. */
export function splitJob(job: Job, longRun: boolean): SplitJob {
  if (!longRun && job.kernel === repeatKernel.name) return splitRepeats(job);
  const { drawMode, warmUp, blocks = 0 } = (job.detail ?? {}) as Partial<MeansDetail>;
  const isPlain = job.kernel === meansKernel.name && !drawMode && warmUp === 0 && job.work >= blocks;
  return !longRun && isPlain ? splitMeans(job as Job<MeansDetail>) : { calls: [job], join: ([tally]) => tally! };
}

import { augmentedMethod, boundaryMethod } from "./boundary/boundary.ts";
import { finiteDifferenceMethod } from "./differences/finite-difference.ts";
import { spsaMethod } from "./differences/spsa.ts";
import { lagWindowMethod } from "./long-run/lag-window.ts";
import { regenerativeMethod } from "./long-run/regenerative.ts";
import { truncatedHorizonMethod } from "./long-run/truncated-horizon.ts";
import type { Kernel, Method } from "./method.ts";
import { rareKernel } from "./rare/rare-kernel.ts";
import { curvatureKernel } from "./reweighting/curvature-kernel.ts";
import { importanceSamplingMethod } from "./reweighting/importance-sampling.ts";
import { curveKernel } from "./reweighting/reweighted-curve.ts";
import { firstLookKernel } from "./running/first-look.ts";
import { repeatKernel } from "./running/repeat-check.ts";
import { runawayKernel } from "./running/runaway.ts";
import { seededCallsKernel } from "./running/seeded-calls.ts";
import { meansKernel } from "./sampling/means-kernel.ts";
import { pathwiseMethod } from "./sampling/pathwise.ts";
import { hybridMethod, likelihoodRatioMethod } from "./sampling/scoring-methods.ts";

/** Every estimator that can be named. */
export const methods: readonly Method[] = [
  pathwiseMethod,
  likelihoodRatioMethod,
  hybridMethod,
  boundaryMethod,
  finiteDifferenceMethod,
  spsaMethod,
  regenerativeMethod,
  lagWindowMethod,
  augmentedMethod,
  truncatedHorizonMethod,
  importanceSamplingMethod,
];

/** Kernels that belong to no one method. */
const sharedKernels: readonly Kernel[] = [
  firstLookKernel,
  repeatKernel,
  seededCallsKernel,
  rareKernel,
  runawayKernel,
  meansKernel,
  curveKernel,
  curvatureKernel,
];

export const kernels: ReadonlyMap<string, Kernel> = new Map(
  [...sharedKernels, ...methods.flatMap((method) => method.kernels)].map((kernel) => [kernel.name, kernel]),
);

export { ageReplacement } from "./age-replacement.ts";
export { birthDeath } from "./birth-death.ts";
export { blockReplacement } from "./block-replacement.ts";
export { builtInModels } from "./built-in-models.ts";
export { busyCycle } from "./busy-cycle.ts";
export { checkpointInterval } from "./checkpoint-interval.ts";
export { closedJackson, closedJacksonTransient } from "./closed-jackson.ts";
export {
  firstCustomers,
  scaledBernoulli,
  serviceMixture,
  twoPointProbability,
  twoPointSupport,
} from "./first-customers.ts";
export { groupReplacement } from "./group-replacement.ts";
export { inventory } from "./inventory.ts";
export { kOutOfN, kOutOfNChain, kOutOfNFatalFailure } from "./k-out-of-n.ts";
export { lostSalesPolicy } from "./lost-sales-policy.ts";
export { machineRepair } from "./machine-repair.ts";
export { markovChain, markovChainCycle, markovChainHorizon } from "./markov-chain.ts";
export { mg1 } from "./mg1.ts";
export { mm1 } from "./mm1.ts";
export { mm1k } from "./mm1k.ts";
export { mmc } from "./mmc.ts";
export { newsvendor } from "./newsvendor.ts";
export { openJackson } from "./open-jackson.ts";
export { priorityQueue } from "./priority-queue.ts";
export { repairableUnit } from "./repairable-unit.ts";
export { replacementPolicy } from "./replacement-policy.ts";
export { roundRobin } from "./round-robin.ts";
export { schedulingPolicy } from "./scheduling-policy.ts";
export { sojournLimit } from "./sojourn-limit.ts";
export { tandem } from "./tandem.ts";

import type { Model } from "@monro/simulation";
import { ageReplacement } from "./age-replacement.ts";
import { birthDeath } from "./birth-death.ts";
import { blockReplacement } from "./block-replacement.ts";
import { busyCycle } from "./busy-cycle.ts";
import { checkpointInterval } from "./checkpoint-interval.ts";
import { closedJackson, closedJacksonTransient } from "./closed-jackson.ts";
import {
  firstCustomers,
  scaledBernoulli,
  serviceMixture,
  twoPointProbability,
  twoPointSupport,
} from "./first-customers.ts";
import { groupReplacement } from "./group-replacement.ts";
import { inventory } from "./inventory.ts";
import { kOutOfN, kOutOfNChain, kOutOfNFatalFailure } from "./k-out-of-n.ts";
import { lostSalesPolicy } from "./lost-sales-policy.ts";
import { machineRepair } from "./machine-repair.ts";
import { markovChain, markovChainCycle, markovChainHorizon } from "./markov-chain.ts";
import { mg1 } from "./mg1.ts";
import { mm1 } from "./mm1.ts";
import { mm1k } from "./mm1k.ts";
import { mmc } from "./mmc.ts";
import { newsvendor } from "./newsvendor.ts";
import { openJackson } from "./open-jackson.ts";
import { priorityQueue } from "./priority-queue.ts";
import { repairableUnit } from "./repairable-unit.ts";
import { replacementPolicy } from "./replacement-policy.ts";
import { roundRobin } from "./round-robin.ts";
import { schedulingPolicy } from "./scheduling-policy.ts";
import { sojournLimit } from "./sojourn-limit.ts";
import { tandem } from "./tandem.ts";

/** The models that the command line knows by name, each with the question that it answers. */
export const builtInModels: Readonly<Record<string, { readonly model: Model; readonly summary: string }>> = {
  mm1: { model: mm1, summary: "How fast should one server be?" },
  mg1: { model: mg1, summary: "How fast should one server be, with gamma, uniform or constant service times?" },
  mmc: { model: mmc, summary: "How fast should several servers with one line be?" },
  tandem: { model: tandem, summary: "How should stations in series share a total service rate?" },
  mm1k: { model: mm1k, summary: "How fast should one server be, and how many should it let wait?" },
  "sojourn-limit": { model: sojournLimit, summary: "How slow may a server be, if few sojourns may exceed a limit?" },
  "priority-queue": { model: priorityQueue, summary: "How fast should a server with urgent and routine customers be?" },
  "round-robin": { model: roundRobin, summary: "How long a turn should each job get on a shared processor?" },
  "open-jackson": { model: openJackson, summary: "How fast should each station of an open network be?" },
  "birth-death": { model: birthDeath, summary: "How fast should a backlog be worked off, at each size?" },
  "machine-repair": { model: machineRepair, summary: "How quickly should broken machines be repaired?" },
  "age-replacement": { model: ageReplacement, summary: "At what age should a wearing unit be replaced?" },
  "block-replacement": { model: blockReplacement, summary: "How often should a unit be replaced, whatever its age?" },
  "group-replacement": { model: groupReplacement, summary: "Which components of a group should one visit replace?" },
  inventory: { model: inventory, summary: "Below what level s should stock be ordered, and up to what level S?" },
  newsvendor: { model: newsvendor, summary: "How much should be stocked for one random demand?" },
  "checkpoint-interval": { model: checkpointInterval, summary: "How often should a long job save its work?" },
  "replacement-policy": { model: replacementPolicy, summary: "Which parts should be replaced, given each one's wear?" },
  "scheduling-policy": {
    model: schedulingPolicy,
    summary: "Which queue should a server turn to, given their lengths?",
  },
  "lost-sales-policy": { model: lostSalesPolicy, summary: "How much should be ordered, given what is under way?" },
  "first-customers": {
    model: firstCustomers,
    summary: "How long do a queue's first customers stay, with exponential service?",
  },
  "two-point-probability": {
    model: twoPointProbability,
    summary: "How long do they stay, as a long service grows likelier?",
  },
  "two-point-support": { model: twoPointSupport, summary: "How long do they stay, as two service times both grow?" },
  "service-mixture": { model: serviceMixture, summary: "How long do they stay, with services of both those kinds?" },
  "scaled-bernoulli": {
    model: scaledBernoulli,
    summary: "How long do they stay, as a service grows both likelier and longer?",
  },
  "busy-cycle": { model: busyCycle, summary: "How many customers does a busy period hold?" },
  "k-out-of-n": { model: kOutOfN, summary: "How long does a system last that needs k of its N components?" },
  "k-out-of-n-fatal-failure": {
    model: kOutOfNFatalFailure,
    summary: "How long does it last, by the likelihood of the fatal failure alone?",
  },
  "k-out-of-n-chain": { model: kOutOfNChain, summary: "How long does it last, as a continuous-time Markov chain?" },
  "markov-chain": { model: markovChain, summary: "What does a Markov chain on three states cost in the long run?" },
  "markov-chain-horizon": { model: markovChainHorizon, summary: "What do that chain's first steps cost?" },
  "markov-chain-cycle": {
    model: markovChainCycle,
    summary: "What does that chain cost until it returns to its start?",
  },
  "repairable-unit": { model: repairableUnit, summary: "How promptly should a worn unit be overhauled?" },
  "closed-jackson": { model: closedJackson, summary: "Which routing gives a closed network the most throughput?" },
  "closed-jackson-transient": {
    model: closedJacksonTransient,
    summary: "How crowded is one node of that network at first?",
  },
};

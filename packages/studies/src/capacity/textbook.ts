import { searchRoot } from "../from-data/find-root.ts";
import { limitsWait, type Target } from "./target.ts";

/** All that the M/M/c model knows of a log. */
export interface Rates {
  readonly arrivalRate: number;
  readonly meanDuration: number;
}

/** Erlang's C formula, the chance of having to wait, by the recursion for his B formula. */
function chanceOfWaiting(servers: number, load: number): number {
  let blocked = 1;
  for (let server = 1; server <= servers && blocked > 0; server++)
    blocked = (load * blocked) / (server + load * blocked);
  return (servers * blocked) / (servers - load * (1 - blocked));
}

/** The mean time in a steady M/M/c system, or the statistic that a target limits; Infinity where it has no steady state. */
export function textbookTime(
  { arrivalRate, meanDuration }: Rates,
  servers: number,
  speed: number,
  target?: Target,
): number {
  const share = target?.share;
  const service = meanDuration / speed;
  const spare = servers - arrivalRate * service;
  if (!(spare > 0) || share === 1) return Infinity;
  const waiting = chanceOfWaiting(servers, arrivalRate * service);
  if (limitsWait(target))
    return (service / spare) * (share === undefined ? waiting : Math.max(0, Math.log(waiting / (1 - share))));
  if (share === undefined) return service * (1 + waiting / spare);
  // In mean services, the time is a unit exponential plus, for a job that waits, one of rate `spare`.
  const excess = (logTime: number): number => {
    const time = Math.exp(logTime);
    const gap = Math.abs(spare - 1);
    const waited = Math.exp(-Math.min(1, spare) * time) * (gap === 0 ? time : -Math.expm1(-gap * time) / gap);
    return Math.exp(-time) + waiting * waited - (1 - share);
  };
  return service * Math.exp(searchRoot(excess, 0, { step: 1, reach: 64, tolerance: 1e-10 }));
}

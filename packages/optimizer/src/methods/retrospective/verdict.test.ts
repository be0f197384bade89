import { expect, test } from "vitest";
import { nearerLimit, UNMEASURED } from "./running-mean.ts";
import { judgeAgainst } from "./verdict.ts";

/** A chance less its limit of 0.1, after so many events in so many runs. */
function chance(events, work, atLimit = null) {
  const share = events / work;
  const fourth = (events * (1 - share) ** 4 + (work - events) * share ** 4) / work ** 4;
  return { value: share - 0.1, work, variance: (share * (1 - share)) / work, fourth, freedom: work - 1, atLimit };
}

const exactly = (value, work) => ({ ...UNMEASURED, value, work, freedom: work - 1 });
const candidate = (mean) => ({ constraints: [mean], prices: [0], drift: { isDrifting: false } });
const atLimit = [chance(80, 100), chance(110, 1000), chance(1, 1000)].reduce(nearerLimit, null);
const judge = judgeAgainst(candidate(chance(700, 10_000, atLimit)));
const leads = (own, shift) =>
  judge({ ...candidate(own), excess: exactly(-1, own.work), shifts: [shift], regret: 0 }).lead > 0;

test("a cheaper point that has seen no event is safe after about as many runs as Wilson's test asks for", () => {
  expect([20, 30].map((work) => leads(chance(0, work, atLimit), UNMEASURED))).toEqual([false, true]);
});

test("one that matched the leader in a few runs is not as sure as the leader", () => {
  expect(leads(chance(1, 8, atLimit), exactly(0, 8))).toBe(false);
  expect(leads(chance(30, 300, atLimit), exactly(0, 300))).toBe(true);
});

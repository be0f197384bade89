import fc from "fast-check";
import { expect, test } from "vitest";
import { Calendar } from "./calendar.ts";

test("events come out as from a list sorted by time and then by ticket, through any cancellations", () => {
  const action = fc.record({
    kind: fc.constantFrom("schedule", "schedule", "schedule", "next", "cancel"),
    number: fc.nat(12),
  });
  const agrees = fc.property(fc.array(action, { maxLength: 120, size: "max" }), (actions) => {
    const calendar = new Calendar();
    const issued = [];
    let pending = [];
    for (const { kind, number } of actions) {
      if (kind === "schedule") {
        const entry = { time: calendar.now + number };
        issued.push([calendar.schedule(number, entry), entry]);
        pending = [...pending, entry].sort((a, b) => a.time - b.time);
      } else if (kind === "cancel" && issued.length > 0) {
        const [ticket, entry] = issued.at(-1 - (number % issued.length));
        expect(calendar.cancel(ticket)).toBe(pending.includes(entry));
        pending = pending.filter((other) => other !== entry);
      } else if (pending.length > 0) {
        const [before, due] = [calendar.now, pending.shift()];
        expect(calendar.next()).toBe(due);
        expect([calendar.now, calendar.elapsed]).toEqual([due.time, due.time - before]);
      }
    }
    expect([calendar.size, calendar.nextTime]).toEqual([pending.length, pending[0]?.time ?? Infinity]);
    expect(pending.every((entry) => calendar.next() === entry)).toBe(true);
  });
  fc.assert(agrees, { seed: 1, numRuns: 200 });
});

test.each([-1, NaN, undefined])("a delay of %s is refused", (delay) => {
  expect(() => new Calendar().schedule(delay, "x")).toThrow(`delay must be a number, 0 or more, but it is ${delay}`);
});

test("an empty calendar has no next event", () => {
  expect(() => new Calendar().next()).toThrow("no event is pending");
});

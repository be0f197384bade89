import { expect, test } from "vitest";
import { RandomSource } from "../random/random-source.ts";
import { defineGsmp } from "./define-gsmp.ts";

/** A lamp that is switched at times 2, 4, 6, …, and one more event. */
function lampWith(other) {
  return defineGsmp({
    parameters: {},
    initial: () => ({ on: true }),
    events: { flip: { clock: () => 2, happen: (lamp) => Object.assign(lamp, { on: !lamp.on }) }, other },
    measure: (_lamp, time, _p, event) => ({ time, event }),
    regenerates: (lamp) => lamp.on,
  });
}

function history(model, steps) {
  const random = new RandomSource({ seed: 1, batch: 0 });
  const state = model.initial({}, random);
  let now = 0;
  return Array.from({ length: steps }, () => {
    const { time, event } = model.step(state, {}, random);
    now += time;
    return `${event}@${now}${model.regenerates(state) ? "!" : ""}`;
  }).join(" ");
}

const happen = () => {};

test("a clock at rate 0 keeps its reading, and a running clock prevents regeneration", () => {
  const paused = lampWith({ clock: () => 5, rate: (lamp) => (lamp.on ? 2 : 0), happen });
  expect(history(paused, 4)).toBe("flip@2 flip@4 other@4.5 flip@6");
});

test("a clock that stops being active is discarded, and set anew", () => {
  const discarded = lampWith({ clock: () => 1.5, active: (lamp) => lamp.on, happen });
  expect(history(discarded, 4)).toBe("other@1.5 flip@2 flip@4! other@5.5");
});

test("of two events due at once, the one listed first happens first", () => {
  expect(history(lampWith({ clock: () => 2, happen }), 2)).toBe("flip@2 other@2");
});

test("each member of a family draws from a stream of its own", () => {
  const streams = [];
  const clock = (_lamp, _p, random, index) => streams.push([random.name, index]);
  history(lampWith({ count: () => 2, clock, happen }), 1);
  expect(streams).toEqual([
    ["other[0]", 0],
    ["other[1]", 1],
  ]);
});

test.each([
  [{ clock: () => -1, happen }, 'Event "other": "clock" must return a number, 0 or more, but it gave -1'],
  [{ clock: () => 1, rate: () => NaN, happen }, '"rate" must return'],
  [{ clock: () => 1, hapen: happen }, 'Did you mean "happen"?'],
  [{ happen }, '"clock" must be a function'],
])("a bad event is named: %#", (other, message) => {
  expect(() => history(lampWith(other), 1)).toThrow(message);
});

test("a process with no active event says that it has halted", () => {
  const events = { never: { active: () => false, clock: () => 1, happen } };
  expect(() => history(defineGsmp({ parameters: {}, initial: () => ({}), events, measure: () => 0 }), 1)).toThrow(
    "halt",
  );
});

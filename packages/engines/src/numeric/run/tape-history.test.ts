import fc from "fast-check";
import { expect, test } from "vitest";
import { TapeFull } from "../derive/reverse.ts";
import { ringSize, TapeHistory } from "./tape-history.ts";

const initial = { from: 100, to: 130 };

test("the history is the latest segments, as far back as none has been overwritten", () => {
  const sizes = fc.array(fc.integer({ min: 1, max: ringSize / 4 }), { minLength: 20, maxLength: 60 });
  const property = fc.property(sizes, (lengths) => {
    const history = new TapeHistory(initial);
    const all = [];
    for (const length of lengths) {
      all.push({ from: history.free, to: history.free + length });
      history.windowLength = 0;
      history.add(all.at(-1));
      const { segments } = history;
      expect(segments).toEqual(all.slice(-segments.length));
      expect(history.isWhole).toBe(segments.length === all.length);
      const inOrder = [initial, ...segments].toSorted((a, b) => a.from - b.from);
      expect(inOrder.every((segment, i) => i === 0 || inOrder[i - 1].to <= segment.from)).toBe(true);
    }
    expect(history.segments.length).toBeGreaterThan(1);
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("a window may not overwrite itself", () => {
  const history = new TapeHistory(initial);
  history.add({ from: history.free, to: history.free + ringSize });
  expect(() => history.add({ from: history.free, to: history.free + 1 })).toThrow(TapeFull);
});

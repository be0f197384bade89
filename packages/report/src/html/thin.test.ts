import fc from "fast-check";
import { expect, test } from "vitest";
import { thin } from "./thin.ts";

test("a thinned series is short and in order, and keeps its ends and its peaks", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(3), fc.integer()), { minLength: 1, maxLength: 300, size: "max" }), (moves) => {
      const [time, value] = [
        moves.map((_, i) => moves.slice(0, i + 1).reduce((sum, [gap]) => sum + gap, 0)),
        moves.map(([, height]) => height),
      ];
      const points = thin(time, value, 5);
      const [times, heights] = [points.map(([at]) => at), points.map(([, height]) => height)];
      expect(points.length).toBeLessThanOrEqual(24);
      expect(times).toEqual(times.toSorted((a, b) => a - b));
      expect([heights[0], heights.at(-1)]).toEqual([value[0], value.at(-1)]);
      expect([Math.min(...heights), Math.max(...heights)]).toEqual([Math.min(...value), Math.max(...value)]);
    }),
    { seed: 1 },
  );
});

import { expect, test } from "vitest";
import { roundedUp } from "../numbers.ts";
import { estimateText, paragraph, table } from "./layout.ts";

test.each([
  [0.50021234, 0.4971, 0.50332, "0.5002 (0.4971 to 0.5033)"],
  [123456.7, 121000.1, 125913.3, "123,500 (121,000 to 125,900)"],
  [9.99996, 9.9, 10.09992, "10.000 (9.900 to 10.100)"],
  [-0.0004, -0.1004, 0.0996, "0.00 (-0.10 to 0.10)"],
  [0.007, -0.113, 0.127, "0.01 (-0.11 to 0.13)"],
  [70, -1130, 1270, "100 (-1100 to 1300)"],
  [3.14159e-9, 3.1e-9, 3.18318e-9, "3.142e-9 (3.100e-9 to 3.183e-9)"],
  [6.8827e15, 5.1e15, 9.3e15, "6.9e+15 (5.1e+15 to 9.3e+15)"],
  [52.34, 40.1, Infinity, "52 (40 to ∞)"],
  [0.123456, -Infinity, Infinity, "0.1235 (unknown)"],
  [12, 12, 12, "12"],
  [0.05, 0.05, 0.05, "0.05"],
  [4, 3, 4, "4 (3 to 4)"],
])("%d is rounded to its error", (value, low, high, text) => {
  expect(estimateText({ value, stderr: (high - low) / 3.92, interval: [low, high] })).toBe(text);
});

test.each([
  [5.14, "5.2 (3.4 to 8.2)"],
  [5.1, "5.1 (3.4 to 8.2)"],
])("a least speed of %d is never rounded down", (value, text) => {
  expect(estimateText(roundedUp({ value, stderr: 1.2, interval: [3.4, 8.2] }))).toBe(text);
});

test("control characters are spelled out, and columns still line up", () => {
  expect(
    table([
      ["a\u001b[2J\n", "1"],
      ["b", "2"],
    ]),
  ).toBe("a\\u001b[2J\\u000a   1\nb                  2");
  expect(paragraph("x\u009b\u202ey")).toBe("x\\u009b\\u202ey");
});

test("wide and combining characters take the columns that a terminal gives them", () => {
  expect(
    table([
      ["泵站", "1"],
      ["e\u0301", "2"],
    ]),
  ).toBe("泵站   1\ne\u0301      2");
  expect(paragraph("泵站 ".repeat(30)).split("\n")[0]).toBe("泵站 ".repeat(20).trim());
});

import { readLifetimes } from "@monro/data";
import { describe, expect, test } from "vitest";
import { fileOf, rowsOf } from "../../../../test/support/tables.ts";
import { fit } from "./fit.ts";

const table = (rows) => rowsOf(`time,event ${rows}`);

async function expectWeibull(file, shape, scale) {
  const { parameters } = (await fit(file)).families.weibull;
  expect(parameters.shape.value / shape).toBeCloseTo(1, 5);
  expect(parameters.scale.value / scale).toBeCloseTo(1, 5);
}

describe("faults that other fitting tools have had", () => {
  test.each([0, 9, -9, 100, -100])("the fit is the same with all times × 1e%d", async (power) => {
    const rows = "3.1,1 4.4,1 5.2,1 6.0,1 6.9,1 7.5,0 7.5,0".replaceAll(",", `e${power},`);
    await expectWeibull(table(rows), 3.27157, 6.8827 * 10 ** power);
  });

  test("data with no finite estimate are refused, with the reason", async () => {
    for (const rows of ["410,0 530,0 620,0 700,0 880,1", "5,1 5,1 5,0", "5,1"]) {
      await expect(fit(table(rows))).rejects.toThrow(/keeps rising with the shape, and no finite estimate exists/);
    }
    await expect(fit(table("410,0 530,0"))).rejects.toThrow(/no failure/);
    await expectWeibull(table("410,0 530,0 620,0 700,1 880,0"), 6.64677, 921.321);
    const { families } = await fit(table("410,0 880,1"), { family: "exponential" });
    expect(families.exponential.parameters.mean.value).toBeCloseTo(1290, 3);
  });

  test("a negative time and a failure at 0 are named by line; a unit running at 0 changes nothing", async () => {
    for (const row of ["-3,1", "-3,0", "0,1"])
      await expect(fit(table(`12,1 30,1 45,1 60,0 ${row}`))).rejects.toThrow(/line 6, column "time"/);
    await expectWeibull(table("12,1 30,1 45,1 60,0 0,0"), 1.64534, 47.0855);
  });

  test("neither a byte-order mark nor the order of the rows matters", async () => {
    const rows = "2,0 5,0 9,1 9,1 14,1 20,1 20,0 20,0".split(" ");
    for (const order of [rows, rows.toReversed()])
      await expectWeibull(fileOf(`\ufeff"time","event"\r\n${order.join("\r\n")}\r\n`), 2.60421, 19.3587);
  });
});

test("the exponential fit has its closed form, with the interval on the log scale", async () => {
  const { parameters, covariance, aic } = (await fit(rowsOf("time,event,entry,n 4,1,1,3 6,1,0,1 9,0,2,3"))).families
    .exponential;
  const [mean, factor] = [36 / 4, Math.exp(1.96 / 2)];
  expect([parameters.mean.value, parameters.mean.stderr, ...parameters.mean.interval]).toEqual(
    [mean, mean / 2, mean / factor, mean * factor].map((x) => expect.closeTo(x, 4)),
  );
  expect(covariance.mean.mean).toBeCloseTo(mean ** 2 / 4, 4);
  expect(aic).toBeCloseTo(2 + 8 * (Math.log(mean) + 1), 8);
});

test("each type is fitted as if it were a file of its own, and one that cannot be says why", async () => {
  const { groups, warnings } = await fit(rowsOf("kind,time,event a,12,1 b,7,0 a,30,1 a,45,1 b,9,0 a,60,0"), {
    by: "kind",
  });
  expect(groups.a.families).toEqual((await fit(table("12,1 30,1 45,1 60,0"))).families);
  expect(groups.b).toMatchObject({ refusal: expect.stringMatching(/no failure/), counts: { units: 2 } });
  expect(warnings.map(({ code }) => code)).toEqual(["group-not-fitted"]);
});

test("lifetimes that were read before give the file's result", async () => {
  const file = table("12,1 30,1 45,1 60,0");
  expect(await fit(await readLifetimes(file))).toEqual(await fit(file));
  await expect(fit(await readLifetimes(file), { by: "time" })).rejects.toThrow(/Give it to readLifetimes/);
});

test("a mistyped option or family gets the nearest name", async () => {
  await expect(fit(table("5,1"), { famly: "gamma" })).rejects.toThrow(/Did you mean "family"/);
  await expect(fit(table("5,1"), { family: "weibul" })).rejects.toThrow(/Did you mean "weibull"/);
});

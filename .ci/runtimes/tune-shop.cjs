const assert = require("node:assert/strict");
const { shop } = require("./shop.cjs");

/** Tunes the shop, which must be compiled or else say that the runtime is the reason. */
exports.tuneShop = async ({ tune }, expectedEngine) => {
  const { optimum, engine, warnings } = await tune(shop, { budget: 20_000 });
  assert.ok(Math.abs(optimum.stock.value - 2) < 0.15, `the best stock came out as ${optimum.stock.value}`);
  assert.equal(engine, expectedEngine, JSON.stringify(warnings));
  if (engine === "replay") assert.match(warnings[0].message, /this runtime does not offer it/);
};

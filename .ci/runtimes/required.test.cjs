const { tuneShop } = require("./tune-shop.cjs");

test("monro is required, and compiles a model", () => tuneShop(require("monro"), "compiled"), 60_000);

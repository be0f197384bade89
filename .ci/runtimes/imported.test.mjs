import * as monro from "monro";
import shop from "./tune-shop.cjs";

test("monro is imported, and compiles a model", () => shop.tuneShop(monro, "compiled"), 60_000);

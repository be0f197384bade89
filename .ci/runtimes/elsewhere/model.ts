import { defineModel } from "monro";
import { cost } from "./cost.ts";

export default defineModel({
  parameters: { stock: { start: 5, min: 0 } },
  simulate: (p, random) => cost(p.stock, random),
});

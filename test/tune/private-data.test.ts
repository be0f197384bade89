import { tune } from "monro";
import { afterAll, expect, test, vi } from "vitest";
import { failureOf } from "../support/agreement.ts";
import { Sandbox } from "../support/processes.ts";

const box = new Sandbox();
afterAll(() => {
  vi.unstubAllEnvs();
  return box.close();
});

let loads = 0;

test.each(["field", "bound", "environment"])(
  "a checkpoint is refused once the data in a %s differs",
  async (holder) => {
    async function tuneFor(demand) {
      vi.stubEnv("HOLDER", holder);
      vi.stubEnv("DEMAND", demand);
      const { default: model } = await import(/* @vite-ignore */ `../cases/running/private-data.mjs?load=${loads++}`);
      return tune(model, { budget: 200, checkpoint: box.path(`${holder}.json`) });
    }
    expect(await tuneFor("2")).toEqual(await tuneFor("2"));
    expect((await failureOf(tuneFor("7"))).message).toContain("another model");
  },
);

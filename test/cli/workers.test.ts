import { existsSync } from "node:fs";
import { afterAll, describe, test } from "vitest";
import { needsRedis } from "../support/needs.ts";
import { askRedis, freePort, Sandbox, until } from "../support/processes.ts";

const server = needsRedis();

/** A worker that finds the file `trap` takes it, says that it is stuck, and never ends its batch. */
const model = `
import { existsSync, renameSync } from "node:fs";
import { mean } from "./mean.mjs";
export default {
  parameters: { x: { start: 5, min: 0 }, fault: "none", trap: "" },
  simulate(p, random) {
    if (p.fault === "throw") throw new Error("out of stock");
    while (p.fault === "hang");
    if (p.trap && existsSync(p.trap)) {
      renameSync(p.trap, p.trap + ".taken");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    }
    return (p.x - random.exponential(mean)) ** 2;
  },
};`;
const box = new Sandbox({
  "model.mjs": model,
  "mean.mjs": "export const mean = 2;",
  "copy/model.mjs": `// The same model, in another folder.\n${model}`,
  "copy/mean.mjs": "export const mean = 2.0;",
  "other/model.mjs": model,
  "other/mean.mjs": "export const mean = 3;",
});
afterAll(() => box.close());

const tune = "tune model.mjs --seed 7 --budget 2003 --engine replay";

const keysAt = (url) => askRedis(server, url, "--scan");

describe.skipIf(!server).concurrent("on Redis workers", () => {
  test("runs share a server, equal local ones in results and failures, and leave no keys", async ({ expect }) => {
    const { url } = await box.redis(server);
    await Promise.all(["model.mjs", "copy/model.mjs"].map((file) => box.worker(file, url)));
    const [local, ...remote] = await Promise.all(
      ["--threads 1", `--redis ${url}`, `--redis ${url}`].map((where) => box.json(`${tune} ${where}`)),
    );
    expect(remote).toEqual([local, local]);

    const thrown = await box.run(`${tune} --redis ${url} --set fault=throw`);
    expect(thrown).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/out of stock.*model\.mjs:[78].*x = 5/),
    });
    const hung = await box.run(`${tune} --redis ${url} --set fault=hang --timeout 0.2`);
    expect(hung).toMatchObject({ status: 1, stderr: expect.stringMatching(/timed out at x = 5/) });
    await expect.poll(() => keysAt(url), { timeout: 10_000 }).toBe("");
  });

  test("a killed worker's batch is done again, and a restart of the server is ridden out", async ({ expect }) => {
    const { url, restart } = await box.redis(server);
    const doomed = await box.worker("model.mjs", url);
    box.write("trap", "");
    const remote = box.json(`${tune} --set trap=trap --redis ${url}`);
    const trapped = () => Promise.race([remote, until(() => !existsSync(box.path("trap")))]);
    await trapped();
    box.write("trap", "");
    const second = await box.worker("model.mjs", url);
    await doomed.kill();
    // The run's first stage is one batch, so the second worker is trapped only by doing that again.
    await trapped();
    await box.worker("model.mjs", url);
    await Promise.all([restart(), second.kill()]);
    expect(await remote).toBe(await box.json(`${tune} --set trap=trap --threads 1`));
  });

  test("a worker whose model imports another constant refuses the run, and the password is never shown", async ({
    expect,
  }) => {
    const { url } = await box.redis(server, "--requirepass", "open-sesame");
    const withPassword = url.replace("//", "//:open-sesame@");
    const worker = await box.worker("other/model.mjs", withPassword);
    const [refused, denied] = await Promise.all([
      box.run(`${tune} --redis ${withPassword}`),
      box.run(`${tune} --redis ${withPassword.replace("open", "shut")}`),
    ]);
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/refused it, as its model differs/) });
    expect(denied).toMatchObject({ status: 1, stderr: expect.stringMatching(/WRONGPASS/) });
    const stopped = await worker.kill("SIGINT");
    expect(stopped).toMatchObject({ status: 130, stderr: expect.stringMatching(/refused run/) });
    expect(JSON.stringify([refused, denied, stopped])).not.toContain("sesame");
  });

  test("a run says so when there is no worker, or no server", async ({ expect }) => {
    const { url } = await box.redis(server);
    const [alone, unreachable] = await Promise.all(
      [url, `redis://127.0.0.1:${await freePort()}`].map((at) => box.run(`${tune} --redis ${at}`)),
    );
    expect(alone).toMatchObject({ status: 1, stderr: expect.stringMatching(/^monro: No worker has answered/) });
    expect(unreachable).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^monro: Redis at .* is unreachable/),
    });
    expect(keysAt(url)).toBe("");
  });
});

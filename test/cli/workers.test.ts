import { existsSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import { needsRedis } from "../support/needs.ts";
import { askRedis, freePort, Sandbox, until } from "../support/processes.ts";

const server = needsRedis();

/** A worker that has made its seeded calls, and finds the file `trap`, takes it and never ends its batch. */
const model = `
import { existsSync, renameSync } from "node:fs";
import { mean } from "./mean.mjs";
let calls = 0;
export default {
  parameters: { x: { start: 5, min: 0 }, fault: "none", trap: "" },
  simulate(p, random) {
    if (p.fault === "throw") throw new Error("out of stock");
    while (p.fault === "hang");
    if (p.trap && ++calls > 8 && existsSync(p.trap)) {
      renameSync(p.trap, p.trap + ".taken");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    }
    return (p.x - random.exponential(mean)) ** 2;
  },
};`;
/** No fingerprint can see what this one reads. */
const reader = `
import { readFileSync } from "node:fs";
export default {
  parameters: { x: { start: 5, min: 0 } },
  simulate: (p, random) => (p.x - random.exponential(Number(readFileSync(new URL("mean.txt", import.meta.url))))) ** 2,
};`;
/** It has more combinations of choices than are compiled at once, so each place replays other ones. */
const spares = `
export default {
  parameters: {
    kind: { choices: ["plain", "double", "triple"], start: ["plain", "plain"] },
    spares: { start: [9, 9], min: 0, max: 12, integer: true },
  },
  simulate({ kind, spares }, random) {
    const covered = (k) => spares[k] * (kind[k] === "plain" ? 1 : kind[k] === "double" ? 2 : 3);
    return Math.max(0, random.exponential(7) - covered(0) - covered(1));
  },
  objective: (_, { kind, spares }) => spares[0] * kind[0].length + 1.1 * spares[1] * kind[1].length,
  constraints: (short) => ({ short: short - 1 }),
};`;
const box = new Sandbox({
  "spares.mjs": spares,
  "model.mjs": model,
  "mean.mjs": "export const mean = 2;",
  "copy/model.mjs": `// The same model, in another folder.\n${model}`,
  "copy/mean.mjs": "export const mean = 2.0;",
  "other/model.mjs": model,
  "other/mean.mjs": "export const mean = 3;",
  "reader.mjs": reader,
  "mean.txt": "2",
  "other/reader.mjs": reader,
  "other/mean.txt": "7",
});
afterAll(() => box.close());

const tune = "tune model.mjs --seed 7 --budget 2003 --engine replay";

const tuned = (options) => box.ask("tune", "model.mjs", { seed: 7, budget: 2003, engine: "replay", ...options });
const failure = (message) => ({ code: "run", message: expect.stringMatching(message) });

const keysAt = (url) => askRedis(server, url, "--scan");

describe.skipIf(!server).concurrent("on Redis workers", () => {
  test("runs share a server, equal local ones in results and failures, and leave no keys", async ({ expect }) => {
    const { url } = await box.redis(server);
    await Promise.all(["model.mjs", "copy/model.mjs"].map((file) => box.worker(file, url)));
    const [local, ...remote] = await Promise.all([
      tuned({ threads: 1 }),
      tuned({ redis: url }),
      box.json(`${tune} --redis ${url}`).then(JSON.parse),
    ]);
    expect(remote).toEqual([local, local]);

    // These designs have their own fixed parameters, so each is compiled apart.
    const designs = { design: ["today", "x=2", "fault=other"], budget: 900, engine: "replay" };
    const [compared, ...elsewhere] = await Promise.all(
      [{ threads: 1 }, { threads: 2 }, { redis: url }].map((where) =>
        box.ask("compare", "model.mjs", { ...designs, ...where }),
      ),
    );
    expect(elsewhere).toEqual([compared, compared]);
    expect(compared.contenders).toEqual(["x=2"]);

    const faulty = (fault, timeout) => tuned({ redis: url, set: { fault }, timeout });
    expect(await faulty("throw")).toEqual(failure(/out of stock.*model\.mjs:[89].*x = 5/));
    expect(await faulty("hang", 0.2)).toEqual(failure(/timed out at x = 5/));
    await expect.poll(() => keysAt(url), { timeout: 10_000 }).toBe("");
  });

  test("a search of choices and whole numbers has the same bits on threads and workers", async ({ expect }) => {
    const { url } = await box.redis(server);
    await box.worker("spares.mjs", url);
    const [local, ...elsewhere] = await Promise.all(
      ["--threads 1", "--threads 2", `--redis ${url}`].map((where) =>
        box.json(`tune spares.mjs --budget 800 ${where}`),
      ),
    );
    expect(elsewhere).toEqual([local, local]);
    expect(JSON.parse(local).values.spares).not.toEqual([9, 9]);
  });

  test("a killed worker's batch is done again, and a restart of the server is ridden out", async ({ expect }) => {
    const { url, restart } = await box.redis(server);
    const doomed = await box.worker("model.mjs", url);
    box.write("trap", "");
    const remote = tuned({ set: { trap: "trap" }, redis: url });
    const trapped = () => Promise.race([remote, until(() => !existsSync(box.path("trap")))]);
    await trapped();
    box.write("trap", "");
    const second = await box.worker("model.mjs", url);
    await doomed.kill();
    // The run's first stage is one batch, so the second worker is trapped only by doing that again.
    await trapped();
    await box.worker("model.mjs", url);
    await Promise.all([restart(), second.kill()]);
    expect(await remote).toHaveProperty("optimum");
    expect(await remote).toEqual(await tuned({ set: { trap: "trap" }, threads: 1 }));
  });

  test("a worker whose model imports another constant refuses the run, and the password is never shown", async ({
    expect,
  }) => {
    const { url } = await box.redis(server, "--requirepass", "open-sesame");
    const withPassword = url.replace("//", "//:open-sesame@");
    const worker = await box.worker("other/model.mjs", withPassword);
    const [refused, denied] = await Promise.all([
      tuned({ redis: withPassword }),
      box.run(`${tune} --redis ${withPassword.replace("open", "shut")}`),
    ]);
    expect(refused).toEqual(failure(/refused it, as its model differs/));
    expect(denied).toMatchObject({ status: 1, stderr: expect.stringMatching(/WRONGPASS/) });
    const stopped = await worker.kill("SIGINT");
    expect(stopped).toMatchObject({ status: 130, stderr: expect.stringMatching(/refused run/) });
    expect(JSON.stringify([refused, denied, stopped])).not.toContain("sesame");
  });

  test("a worker with other data is found out by seeded calls, also under a prefix for keys", async ({ expect }) => {
    const { url: bare } = await box.redis(server);
    askRedis(server, bare, "acl", "setuser", "team", "on", ">pass", "~team:*", "&team:*", "+@all", "-@dangerous");
    const url = `${bare.replace("//", "//team:pass@")}/3?keyPrefix=team:`;
    const [stranger, twin] = await Promise.all(["other/reader.mjs", "reader.mjs"].map((file) => box.worker(file, url)));
    twin.child.kill("SIGSTOP");
    const remote = box.ask("tune", "reader.mjs", { budget: 300, redis: url });
    await Promise.race([remote, stranger.says("differs from the run's on the same seeded calls")]);
    twin.child.kill("SIGCONT");
    expect(await remote).toHaveProperty("optimum");
    expect(await remote).toEqual(await box.ask("tune", "reader.mjs", { budget: 300, threads: 1 }));
  });

  test.for([
    [
      "a user without channels",
      ["--user", "u", "on", ">p", "~*", "resetchannels", "+@all"],
      "u:p@",
      "",
      /channels.*NOPERM/,
    ],
    ["a user without keys", ["--user", "u", "on", ">p", "~other:*", "&*", "+@all"], "u:p@", "", /write the keys/],
    ["a missing database", [], "", "/99", /no database 99/],
    ["a cluster", ["--cluster-enabled", "yes", "--cluster-port", "PORT"], "", "", /part of a cluster/],
  ])("%s is named as the cause", async ([, flags, login, path, cause], { expect }) => {
    const port = `${await freePort()}`;
    const { url } = await box.redis(server, ...flags.map((flag) => flag.replace("PORT", port)));
    const at = url.replace("//", `//${login}`) + path;
    expect(await tuned({ redis: at })).toEqual(failure(cause));
    if (path === "") return;
    expect(await box.run(`worker model.mjs --redis ${at}`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(cause),
    });
  });

  test("a run says so when there is no worker, or no server", async ({ expect }) => {
    const { url } = await box.redis(server);
    const [alone, unreachable] = await Promise.all(
      [url, `redis://127.0.0.1:${await freePort()}`].map((redis) => tuned({ redis })),
    );
    expect([alone, unreachable]).toEqual([failure(/^No worker has answered/), failure(/^Redis at .* is unreachable/)]);
    expect(keysAt(url)).toBe("");
  });
});

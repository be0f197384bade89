import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const key = process.env.MONRO_TEST_KEY;
const INTERNAL = /packages\/|support\/(central-differences|engines|numeric|synthetic-oracle)/;

/** Gives every seed other random numbers, which shows whether a statistical test passes by luck. */
const otherKey = {
  name: "other-key",
  transform: (code, id) =>
    id.endsWith("random/keys.ts") ? code.replace("`monro(", `\`${Number(key)} monro(`) : undefined,
};

/** A project whose imports of monro go to the entry points in this folder. */
function project(name, folder, extension, files) {
  const entries = fileURLToPath(new URL(folder, import.meta.url));
  const alias = [
    { find: /^monro$/, replacement: `${entries}/index.${extension}` },
    { find: /^monro\/(\w+)$/, replacement: `${entries}/$1.${extension}` },
  ];
  return { extends: true, resolve: { alias }, test: { name, ...files } };
}

/** Tests that use the public entry points alone run on the bundle, which is a third faster than the source is here. */
const onBundle = readdirSync(new URL("test", import.meta.url), { recursive: true })
  .map((file) => `test/${file}`)
  .filter((file) => !key && file.endsWith(".test.ts"))
  .filter((file) => !INTERNAL.test(readFileSync(new URL(file, import.meta.url), "utf8")));

export default {
  plugins: key ? [otherKey] : [],
  test: {
    projects: [
      project("source", "packages/monro/src", "ts", {
        include: ["packages/**/*.test.ts", "test/**/*.test.ts"],
        exclude: [...onBundle, "**/node_modules/**"],
      }),
      project("bundle", "dist", "js", { include: onBundle, server: { deps: { external: [/\/dist\//] } } }),
    ],
    // Loading the library anew for each file would take longer than the tests do.
    isolate: false,
    // The searches make many short-lived objects, which a larger nursery collects less often.
    execArgv: ["--max-semi-space-size=64"],
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
};

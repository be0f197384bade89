import { fileURLToPath } from "node:url";

const entries = fileURLToPath(new URL("packages/monro/src", import.meta.url));

/** Gives every seed other random numbers, which shows whether a statistical test passes by luck. */
const otherKey = (key) => ({
  name: "other-key",
  transform: (code, id) => (id.endsWith("random/keys.ts") ? code.replace("`monro(", `\`${key} monro(`) : undefined),
});

export default {
  plugins: process.env.MONRO_TEST_KEY ? [otherKey(Number(process.env.MONRO_TEST_KEY))] : [],
  resolve: {
    alias: [
      { find: /^monro$/, replacement: `${entries}/index.ts` },
      { find: /^monro\/(\w+)$/, replacement: `${entries}/$1.ts` },
    ],
  },
  test: {
    include: ["packages/**/*.test.ts", "test/**/*.test.ts"],
    // Loading the library anew for each file would take longer than the tests do.
    isolate: false,
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
};

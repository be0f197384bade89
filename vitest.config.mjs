import { fileURLToPath } from "node:url";

const entries = fileURLToPath(new URL("packages/monro/src", import.meta.url));

export default {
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

import nodeModule from "node:module";
import { bundledFile } from "../bundle.ts";
import { ENTRY_FILES } from "./entry-files.ts";

declare const Bun: {
  plugin(plugin: { name: string; setup(build: { module(name: string, load: () => unknown): void }): void }): void;
};

/** Node deprecates `module.register` from this version on. */
const FIRST_WITH_SYNC_HOOKS = 26;

let registered: "nothing" | "plain" | "typescript" = "nothing";

/** tsx is slow to start, so it waits for a model that needs it. Hooks run newest first, and ours must precede its. */
export async function registerHooks(hasTypeScript: boolean): Promise<void> {
  // Deno and Bun read TypeScript themselves. A load hook breaks Deno's `require` of JSON, in the whole program.
  if ("deno" in process.versions) return;
  const needsTsx = hasTypeScript && !("bun" in process.versions);
  if (registered === "typescript" || (registered === "plain" && !needsTsx)) return;
  if (needsTsx) (await import("tsx/esm/api")).register();
  if ("bun" in process.versions) offerMonroToBun();
  else if (Number.parseInt(process.versions.node, 10) >= FIRST_WITH_SYNC_HOOKS) {
    const { resolve, load } = await import("./hooks.ts");
    Reflect.get(nodeModule, "registerHooks")({ resolve, load });
  } else nodeModule.register(bundledFile("hooks.js"));
  registered = needsTsx ? "typescript" : "plain";
}

function offerMonroToBun(): void {
  Bun.plugin({
    name: "monro",
    setup(build) {
      for (const [name, file] of ENTRY_FILES)
        build.module(name, async () => ({ loader: "object", exports: await import(bundledFile(file).href) }));
    },
  });
}

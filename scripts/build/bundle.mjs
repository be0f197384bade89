// Bundles the library and the command line for Node, into dist.
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { rxjsByFile } from "./rxjs-by-file.mjs";
import { root } from "./set-up.mjs";
import { bundleOptions, importTool, publicEntries } from "./tools.mjs";

const dist = join(root, "dist");

/** A command that is still running may yet import a chunk of the build before, so those are kept this long. */
const graceMilliseconds = 15 * 60_000;

const { build } = await importTool("esbuild");
const { outputFiles, metafile } = await build({
  ...bundleOptions,
  entryPoints: {
    ...publicEntries,
    cli: "packages/monro/src/cli/main.ts",
    "model-thread": "packages/monro/src/cli/model-thread.ts",
    "job-thread": "packages/runner/src/threads/job-thread.ts",
    hooks: "packages/runner/src/loading/hooks.ts",
  },
  platform: "node",
  outdir: dist,
  sourcemap: true,
  sourcesContent: false,
  // For the CommonJS libraries in the bundle that require Node's own modules. A program that is bundled as CommonJS
  // has no `import.meta.url`.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module";\nconst require = requireFrom(import.meta.url ?? process.execPath);',
  },
  plugins: [rxjsByFile()],
  write: false,
}).catch(() => process.exit(1));

/** The licences of the libraries that are copied into the bundle. */
function licences() {
  const folders = new Set(
    Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
  );
  const namesByText = new Map();
  for (const folder of folders) {
    const { name, license } = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
    const notices = readdirSync(join(root, folder)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const text = notices.map((file) => readFileSync(join(root, folder, file), "utf8")).join("\n") || `${license}\n`;
    namesByText.set(text, [...(namesByText.get(text) ?? []), name]);
  }
  return Array.from(namesByText, ([text, names]) => `${names.join(", ")}\n\n${text}`).join(`\n${"-".repeat(80)}\n`);
}

function replace(name, contents) {
  const draft = join(dist, `${name}.draft`);
  writeFileSync(draft, contents, { mode: name === "cli.js" ? 0o755 : 0o644 });
  renameSync(draft, join(dist, name));
}

mkdirSync(dist, { recursive: true });
// Entry points come last, so that the chunks that they import are there before them.
const isChunk = (path) => /-[A-Z0-9]{8}\.js(\.map)?$/.test(path);
for (const { path, contents } of outputFiles.toSorted((a, b) => isChunk(b.path) - isChunk(a.path))) {
  replace(basename(path), contents);
}
replace("THIRD-PARTY-LICENSES.txt", licences());
for (const name of readdirSync(dist).filter(isChunk)) {
  if (statSync(join(dist, name)).mtimeMs < Date.now() - graceMilliseconds) rmSync(join(dist, name));
}

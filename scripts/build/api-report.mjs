// Holds the declarations that `npm run prepare` wrote against the reports in api/. With --accept, it rewrites those.
import { join } from "node:path";
import { root } from "./set-up.mjs";
import { importTool, publicEntries } from "./tools.mjs";

const { Extractor, ExtractorConfig } = await importTool("@microsoft/api-extractor");

for (const name of Object.keys(publicEntries)) {
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(root, "package.json"),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: `<projectFolder>/dist/${name}.d.ts`,
      newlineKind: "lf",
      compiler: {
        overrideTsconfig: {
          compilerOptions: { strict: true, target: "es2022", module: "nodenext", types: [], skipLibCheck: true },
          files: [`dist/${name}.d.ts`],
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name,
        reportFolder: "<projectFolder>/api",
        reportTempFolder: "<projectFolder>/node_modules/.cache/api",
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: { default: { logLevel: "error" } } },
    },
  });
  if (!Extractor.invoke(config, { localBuild: process.argv.includes("--accept") }).succeeded) {
    console.error(`api/${name}.api.md does not match. If the change is meant, run: npm run api`);
    process.exitCode = 1;
  }
}

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { MonroError } from "@monro/simulation";
import { bundledFile, ownUrl } from "../bundle.ts";

/** Turns whatever importing a model file threw into a message with the cause, the place and the remedy. */
export function explainLoadFailure(path: string, error: unknown): MonroError {
  const cause = error instanceof Error ? causeOf(path, error) : `it threw ${String(error)}`;
  // By name, since the file may have reached another copy of monro.
  const code = error instanceof Error && error.name === "MonroError" ? (error as MonroError).code : "input";
  return new MonroError(code, `Cannot load the model ${path}: ${cause}`, { cause: error });
}

function causeOf(path: string, error: Error): string {
  const { message } = error;
  if (/^(module|exports|require|__dirname|__filename) is not defined/.test(message)) {
    return "it is written as CommonJS. Use `import` and `export default` in place of `require` and `module.exports`.";
  }
  const library = /^Cannot find package '([^']+)'/.exec(message)?.[1];
  if (library !== undefined) {
    return `it imports "${library}", which is not installed beside it. Run \`npm install ${library}\` in its folder.`;
  }
  if (message.startsWith("Transform failed")) return message.split("\n").slice(1).join("\n").replaceAll("ERROR: ", "");
  const place = usersFrame(error) ?? (error instanceof SyntaxError ? syntaxErrorPlace(path) : undefined);
  return place === undefined ? message : `${message.replace(/\.$/, "")} (at ${place})`;
}

function usersFrame({ stack = "" }: Error): string | undefined {
  const places = Array.from(
    stack.matchAll(/(?:^|at |\()(?:file:\/\/)?((?:\/|[A-Z]:\\)[^\n()]*?:\d+)/gm),
    (found) => found[1]!,
  );
  const place = places.find(
    (found) => !found.includes("node_modules") && !(ownUrl && found.startsWith(bundledFile("").pathname)),
  );
  return place?.replace(/\?edition=\d+/, "").replace(/(%[0-9A-F]{2})+/g, decodeURIComponent);
}

/** Node prints the line of a syntax error in a module, but keeps it out of the error that `import()` rejects with. */
function syntaxErrorPlace(path: string): string | undefined {
  if (/ts$/.test(path)) return undefined;
  const { stderr } = spawnSync(process.execPath, ["--input-type=module", "--check"], { input: readFileSync(path) });
  const line = /^\[stdin\]:(\d+)/m.exec(String(stderr))?.[1];
  return line && `${path}:${line}`;
}

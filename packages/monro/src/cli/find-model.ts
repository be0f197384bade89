import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { MonroError, nearestName } from "@monro/simulation";

const modelFile = /\.m?[jt]s$/;

/** Gives the URL of a model file, or that of a built-in model: its export from `monro/models`. */
export async function findModel(name: string): Promise<{ url: URL; builtIn: boolean }> {
  if (modelFile.test(name) && existsSync(name)) return { url: pathToFileURL(name), builtIn: false };
  const { builtInModels, ...exported } = await import("@monro/models");
  const [exportName] = Object.entries(exported).find(([, model]) => model === builtInModels[name]?.model) ?? [];
  if (exportName) return { url: new URL(`./models.js#${exportName}`, import.meta.url), builtIn: true };
  if (existsSync(name)) return { url: pathToFileURL(name), builtIn: false };

  const neighbour = nearestName(basename(name), modelFilesIn(dirname(name)));
  const file = neighbour && join(dirname(name), neighbour);
  const known = nearestName(name, Object.keys(builtInModels));
  const nearest = modelFile.test(name) ? (file ?? known) : (known ?? file);
  const advice = nearest === undefined ? "`monro models` lists the built-in ones." : `Did you mean "${nearest}"?`;
  throw new MonroError("input", `There is no model "${name}", as a file or built in. ${advice}`);
}

function modelFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder).filter((file) => modelFile.test(file));
  } catch {
    return [];
  }
}

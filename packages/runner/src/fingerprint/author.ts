import { join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { bundledFile, hasOwnFiles, ownUrl } from "../bundle.ts";

/** Who wrote a function. A `library` is Node itself or an installed package other than monro. */
export type Author = "user" | "monro" | "library";

/** Source maps place the built code in `packages`, also where monro is installed and has no such folder. */
function foldersOfMonro(): string[] {
  const home = hasOwnFiles ? ".." : ownUrl?.endsWith(".ts") ? "../../.." : undefined;
  if (home === undefined) return [];
  return ["dist", "packages"].map((folder) => join(fileURLToPath(bundledFile(home)), folder) + sep);
}

const ownFolders = foldersOfMonro();

/** The author of the code at a `file:line`. */
export function authorAt(place: string): Author {
  if (place.startsWith("monro's ") || ownFolders.some((folder) => resolve(place).startsWith(folder))) return "monro";
  if (/node_modules[\\/]monro[\\/](dist|packages)[\\/]/.test(place)) return "monro";
  return /^node:|node_modules[\\/]/.test(place) ? "library" : "user";
}

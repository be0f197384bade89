import { readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { MonroError } from "@monro/simulation";

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.\.?\/[^"'\n]*)["']/g;

/** TypeScript lets an import leave out the extension, or name the `.js` file that a `.ts` file would become. */
function fileNamed(path: string): string | undefined {
  const guesses = [
    path,
    path.replace(/js$/, "ts"),
    ...[".ts", ".js", "/index.ts", "/index.js"].map((end) => path + end),
  ];
  return guesses.find((guess) => {
    try {
      return statSync(guess).isFile();
    } catch {
      return false;
    }
  });
}

/** The texts of a model file and of all that it imports by a relative path, by their paths. */
export function modelFiles(path: string, text: string): Map<string, string> {
  const files = new Map([[path, text]]);
  for (const [importer, code] of files) {
    for (const [, name] of code.matchAll(RELATIVE_IMPORT)) {
      const file = fileNamed(resolve(dirname(importer), name!));
      if (file !== undefined && !files.has(file)) files.set(file, readFileSync(file, "utf8"));
    }
  }
  return files;
}

/** The texts that each file has had when this thread loaded it. A runtime loads one URL only once. */
const editions = new Map<string, string[]>();

/**
 * Which edition of the model file this is, counted from 0. The model file can be loaded anew under another URL, but the
 * files that it imports keep theirs, so an edit of one of those is refused.
 */
export function editionOf(path: string, files: ReadonlyMap<string, string>): number {
  for (const [file, text] of files) {
    const texts = editions.get(file) ?? [];
    if (file !== path && texts.length > 0 && texts[0] !== text) {
      throw new MonroError(
        "input",
        `The model ${path} imports ${file}, which has changed since this process loaded it. Start the program again.`,
      );
    }
  }
  for (const [file, text] of files) {
    const texts = editions.get(file) ?? [];
    if (!texts.includes(text)) editions.set(file, [...texts, text]);
  }
  return editions.get(path)!.indexOf(files.get(path)!);
}

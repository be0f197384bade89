import { readFileSync } from "node:fs";
import { basename, isAbsolute, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { LEAST_UPPER_BOUND, originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { isOwnFile } from "../replay/user-place.ts";

export interface ScriptDescription {
  readonly text: string;
  readonly url: string;
  readonly sourceMapURL: string;
  /** Where the text begins in the coordinates of its locations; a loader that wraps a module sets these. */
  readonly startLine: number;
  readonly startColumn: number;
}

/** A script as the engine ran it, which a loader or bundler may have rewritten. */
export class Script {
  private readonly description: ScriptDescription;
  private readonly lineStarts: number[];
  private readonly map: TraceMap | undefined;

  constructor(description: ScriptDescription) {
    this.description = description;
    const breaks = description.text.matchAll(/\r\n|[\n\r\u2028\u2029]/g);
    this.lineStarts = [0, ...Array.from(breaks, (found) => found.index + found[0].length)];
    this.map = readSourceMap(description);
  }

  /** `file:line` of an offset in the text of a function. The engine's `location` is somewhere in that text. */
  placeWithin(
    functionText: string,
    location: { lineNumber: number; columnNumber?: number | undefined },
    offset: number,
  ): string {
    const { text, url, startLine, startColumn } = this.description;
    const ownLine = location.lineNumber - startLine;
    const inside = (this.lineStarts[ownLine] ?? 0) + (location.columnNumber ?? 0) - (ownLine === 0 ? startColumn : 0);
    const start = text.lastIndexOf(functionText, inside);
    const position = start < 0 ? inside : start + offset;

    const index = this.lineStarts.findLastIndex((lineStart) => lineStart <= position);
    const line = index + startLine + 1;
    const column = position - this.lineStarts[index]! + (index === 0 ? startColumn : 0);
    if (this.map !== undefined && line >= 1 && column >= 0) {
      for (const needle of [{ line, column }, { line, column, bias: LEAST_UPPER_BOUND } as const]) {
        const original = originalPositionFor(this.map, needle);
        if (original.line !== null) return `${shortName(original.source || url)}:${original.line}`;
      }
    }
    return `${shortName(url)}:${line}`;
  }
}

/** A map that is missing or damaged is no reason to fail: the script's own lines are then the best there is. */
function readSourceMap({ url, sourceMapURL }: ScriptDescription): TraceMap | undefined {
  if (sourceMapURL === "") return undefined;
  try {
    const base = isAbsolute(url) ? pathToFileURL(url).href : url;
    const inline = /^data:[^,]*;base64,/.exec(sourceMapURL);
    if (inline) return new TraceMap(Buffer.from(sourceMapURL.slice(inline[0].length), "base64").toString(), base);
    const location = new URL(sourceMapURL, base);
    return new TraceMap(readFileSync(location, "utf8"), location.href);
  } catch {
    return undefined;
  }
}

/** A path from the working folder for a file within it, and a full path for any other but monro's own. */
function shortName(url: string): string {
  const path = url.startsWith("file:") ? fileURLToPath(url) : url;
  if (!isAbsolute(path)) return path || "<anonymous>";
  if (isOwnFile(path)) return `monro's ${basename(path)}`;
  const fromHere = relative(process.cwd(), path);
  return fromHere.startsWith("..") ? path : fromHere;
}

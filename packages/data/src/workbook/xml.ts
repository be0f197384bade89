/// <reference path="./saxen.d.ts" />
import { Parser } from "saxen";
import { LONGEST_ROW } from "../table/limits.ts";
import { decodeText } from "../text/decode.ts";
import { type Archive, refuseDamaged } from "./zip.ts";

/** The value of an attribute of the element that has just opened. */
export type Attribute = (name: string) => string | undefined;

/** What to do at each part of an XML document. Names come without their namespace prefix. */
export interface XmlVisitor {
  open(tag: string, attribute: Attribute): void;
  text?(text: string): void;
  close?(tag: string): void;
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

/** Walks a part of a workbook, pausing after each piece so that the caller can take what was found. */
export async function* walkXml({ name, read }: Archive, path: string, visitor: XmlVisitor): AsyncGenerator<void> {
  const parser = new Parser();
  let sinceLastTag = 0;
  parser.on("openTag", (tag, attributes, decode) => {
    sinceLastTag = 0;
    visitor.open(localName(tag), (wanted) => {
      const all = attributes() || {};
      const value =
        all[wanted] ?? (wanted === "id" ? all[Object.keys(all).find((key) => key.endsWith(":id"))!] : undefined);
      return value && decode(value);
    });
  });
  parser.on("closeTag", (tag) => visitor.close?.(localName(tag)));
  parser.on("text", (text, decode) => visitor.text?.(decode(text)));
  parser.on("cdata", (text) => visitor.text?.(text));
  parser.on("error", () => refuseDamaged(name));
  for await (const piece of (await decodeText(read(path))).pieces) {
    if (sinceLastTag > 16 * LONGEST_ROW) refuseDamaged(name);
    sinceLastTag += piece.length;
    parser.write(piece);
    yield;
  }
  parser.end();
}

/** Walks a whole part. */
export async function readXml(archive: Archive, path: string, visitor: XmlVisitor): Promise<void> {
  for await (const _ of walkXml(archive, path, visitor));
}

import { quote, refuse } from "../refusal.ts";
import type { OpenFile } from "./rows.ts";

/** A browser has no files to open by name: it hands over a `File` or `Blob` instead. */
export async function openFile(file: string | URL): Promise<OpenFile> {
  return refuse(`Cannot open ${quote(String(file))} outside Node. Pass the content as a File or Blob.`);
}

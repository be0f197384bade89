/** A cell without padding, the old end-of-file mark, or the wrapping that keeps a spreadsheet from converting it. */
export function cleanCell(cell: string): string {
  const text = cell.trim();
  if (text === "\x1a") return "";
  return text.endsWith('"') ? text.replace(/^=?"([^"]*)"$/, "$1").trim() : text;
}

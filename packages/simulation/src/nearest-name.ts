import { distance } from "fastest-levenshtein";

/** The valid name that was most likely meant, or `undefined` where none is close. */
export function nearestName(name: string, valid: Iterable<string>): string | undefined {
  const typed = name.toLowerCase();
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of valid) {
    const meant = candidate.toLowerCase();
    const edits = distance(typed, meant);
    const shorter = Math.min(typed.length, meant.length);
    const fewEdits = edits <= Math.max(shorter > 2 ? 2 : 1, meant.length / 3) && edits < meant.length;
    const sameStem = shorter > 2 && (meant.startsWith(typed) || typed.startsWith(meant));
    if ((fewEdits || sameStem) && edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** The sentence that ends a message about an unknown name. */
export function suggestName(name: string, valid: readonly string[]): string {
  const nearest = nearestName(name, valid);
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  return valid.length > 0 ? `The valid names are ${valid.join(", ")}.` : "There are none.";
}

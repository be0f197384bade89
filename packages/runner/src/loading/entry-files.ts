/** The file of the built package behind each name by which a model may import monro. */
export const ENTRY_FILES: ReadonlyMap<string, string> = new Map([
  ["monro", "index.js"],
  ["monro/estimators", "estimators.js"],
  ["monro/optimizer", "optimizer.js"],
  ["monro/models", "models.js"],
]);

/** The model in a file of `test/cases`, such as `search/shifts.mjs`. */
export async function caseModel(path: string): Promise<object> {
  return (await import(new URL(`../../../test/cases/${path}`, import.meta.url).href)).default;
}

import type { PageRequest } from "./page.ts";

/** A report as one HTML file that needs no network and runs no script: the decision, its plots and the method. */
export async function renderPage(request: PageRequest): Promise<string> {
  // The plotting libraries take longer to load than a short run does.
  const { page } = await import("./page.ts");
  return page(request);
}

// Writes docs/report.png: the top of the report on the generated lifetimes of examples/data/pumps.csv.
import { fileURLToPath } from "node:url";
import { renderPage } from "../packages/report/src/index.ts";
import { replace } from "../packages/studies/src/index.ts";
import { launchChromium } from "../test/support/chromium.ts";

const [plannedCost, failureCost] = [1200, 9000];
const page = await renderPage({
  kind: "replace",
  result: await replace(new URL("../examples/data/pumps.csv", import.meta.url), { plannedCost, failureCost }),
  subject: "pumps.csv (generated data)",
  command: `monro replace examples/data/pumps.csv --planned-cost ${plannedCost} --failure-cost ${failureCost}`,
});

const browser = await launchChromium();
try {
  const tab = await browser.newPage({ viewport: { width: 760, height: 1200 }, deviceScaleFactor: 1.5 });
  await tab.setContent(page);
  const plot = await tab.locator("figure").first().boundingBox();
  const clip = { x: 0, y: 0, width: 760, height: plot.y + plot.height + 24 };
  await tab.screenshot({ path: fileURLToPath(new URL("../docs/report.png", import.meta.url)), clip });
} finally {
  await browser.close();
}

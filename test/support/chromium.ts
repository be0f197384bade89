import { importTool } from "../../scripts/build/tools.mjs";
import { needsChromium } from "./needs.ts";

/** Starts the Chromium that is installed, headless. */
export async function launchChromium() {
  const { default: playwright } = await importTool("playwright-core");
  return playwright.chromium.launch({ executablePath: needsChromium(), args: ["--disable-background-networking"] });
}

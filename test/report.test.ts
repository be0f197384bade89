import { pathToFileURL } from "node:url";
import { capacity, check, compare, evaluate, fit, gradient, replace, trace, tune, whatif } from "monro";
import { ageReplacement, busyCycle } from "monro/models";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { compareText, evaluateText, renderPage, tuneText, whatifText } from "../packages/report/src/index.ts";
import { launchChromium } from "./support/chromium.ts";
import { needsChromium } from "./support/needs.ts";
import { Sandbox } from "./support/processes.ts";

/** Text that would run or fetch something if it were taken for HTML. */
const MARKUP = "<script>console.error(1)</script><img src=x>";
const FILE = "<script>&amp;.csv";

const sandbox = new Sandbox();
afterAll(() => sandbox.close());

function table(header, rows) {
  sandbox.write(FILE, [header, ...rows].join("\n"));
  return sandbox.path(FILE);
}

/** Two types whose lifetimes are evenly spaced Weibull quantiles, of shape 3 and 0.7, and one with no failure. */
function lifetimes() {
  const quantiles = (shape) => Array.from({ length: 60 }, (_, i) => 100 * (-Math.log((i + 0.5) / 60)) ** (1 / shape));
  const rows = [
    ...quantiles(3).map((life) => `${MARKUP},${life},1`),
    ...quantiles(0.7).map((life) => `relay,${life},1`),
  ];
  return table(`type,${MARKUP},failed`, [...rows, "spare,10,0"]);
}

function log() {
  const rows = Array.from({ length: 400 }, (_, i) => `${i + 0.9 * Math.sin(i * i)},${1.5 + Math.cos(7 * i)}`);
  return table(`arrival,${MARKUP}`, rows);
}

const bowl = {
  parameters: { [MARKUP]: { start: 1 } },
  simulate: (p, random) => (p[MARKUP] - random.normal(3, 1)) ** 2,
};
const kiosk = {
  parameters: { stock: { start: 30, min: 0 }, price: 2 },
  simulate(p, random) {
    const demand = random.exponential(10);
    return { served: demand <= p.stock ? 1 : 0, wasted: Math.max(0, p.stock - demand) };
  },
  objective: (mean, p) => p.price * mean.wasted,
  constraints: (mean) => ({ service: 0.8 - mean.served }),
  labels: {
    stock: { label: MARKUP, unit: MARKUP },
    served: { label: "Service", unit: "%" },
    wasted: { label: MARKUP },
    objective: { label: "Waste", unit: "$ a day" },
  },
};
const costs = { timeColumn: MARKUP, plannedCost: 1, failureCost: 9, budget: 2000 };

const reports = [
  { kind: "tune", plots: 2, decision: /^Set <script>.* to (2\.9|3\.0)/, ask: () => tune(bowl, { budget: 20_000 }) },
  { kind: "evaluate", plots: 0, decision: /bring Waste to \$4\d/, ask: () => evaluate(kiosk, { budget: 2000 }) },
  { kind: "trace", plots: 0, decision: /^One run/, ask: () => trace(kiosk) },
  {
    kind: "gradient",
    plots: 2,
    decision: /price matters most: 1% more raises Waste by 1%/,
    ask: () => gradient(kiosk, { inputs: true, budget: 4000 }),
  },
  {
    kind: "compare",
    plots: 1,
    decision: /^The best design is "<script>/,
    ask: () => compare(kiosk, { designs: { today: {}, [MARKUP]: { stock: 20 }, lean: { stock: 5 } }, budget: 4000 }),
  },
  {
    kind: "whatif",
    plots: 1,
    decision: /^Of the reliable values of theta from 0.3 to 0.7, the best is 0.3/,
    ask: () => whatif(busyCycle, { vary: "theta=0.3:0.7", budget: 10_000 }),
  },
  {
    kind: "check",
    plots: 1,
    decision: /^Use the boundary estimator/,
    ask: () => check(ageReplacement, { budget: 10_000 }),
  },
  { kind: "fit", plots: 2, decision: /law fits best/, ask: () => fit(lifetimes(), { timeColumn: MARKUP }) },
  { kind: "fit", plots: 4, decision: /3 types/, ask: () => fit(lifetimes(), { timeColumn: MARKUP, by: "type" }) },
  {
    kind: "replace",
    plots: 6,
    decision: /pays for type "<script>/,
    ask: () => replace(lifetimes(), { ...costs, by: "type" }),
  },
  {
    kind: "replace",
    plots: 4,
    decision: /^Replace a unit at age/,
    ask: () => {
      const rows = Array.from({ length: 40 }, (_, i) => `${MARKUP}${i},${5 + Math.sin(i)},${i % 2}`);
      return replace(table("asset,years,failed", rows), {
        plannedCost: 1,
        failureCost: 9,
        discountRate: 0.05,
        forecast: 6,
      });
    },
  },
  {
    kind: "capacity",
    plots: 3,
    decision: /^Schedule \d+ server-hours a day/,
    ask: () =>
      capacity(log(), {
        durationColumn: MARKUP,
        timeUnit: "min",
        waitTarget: "p80=20s",
        patience: 2,
        schedule: "hour",
      }),
  },
  {
    kind: "capacity",
    plots: 3,
    decision: /^Run 2 servers at [\d.]+ times/,
    ask: () => capacity(log(), { durationColumn: MARKUP, servers: 2, speedPrice: 1 }),
  },
  {
    kind: "capacity",
    plots: 3,
    decision: /^Use \d servers/,
    ask: () => capacity(log(), { durationColumn: MARKUP, target: "p95=3" }),
  },
];

describe("on the terminal", () => {
  test("a constraint reads as a level in its unit", async () => {
    // The exact level is 1 - exp(-3) = 95.0%.
    expect(evaluateText(await evaluate(kiosk, { budget: 20_000 }))).toMatch(
      /are met\n +Service \(at least 80%\) +9[45]\.\d+%/,
    );
  });

  test("tune shows today's design, and the improvement on it", async () => {
    const text = tuneText(await tune(bowl, { budget: 20_000, set: { [MARKUP]: 0 } })).replaceAll("\n", " ");
    // The objective falls from 10 to 1.
    expect(text).toMatch(
      /That is about ([89]|10)[.\d]*, or (8[89]|9[01])%, less than with today's settings.*Improvement on today +([89]|10)/,
    );
  });

  test("compare does not call a design the best while another may be", async () => {
    const result = await compare(bowl, { designs: { low: { [MARKUP]: 2 }, high: { [MARKUP]: 4 } }, budget: 100 });
    expect(compareText(result)).toMatch(/^The best design seems to be/);
  });

  test("whatif says which values break a limit", async () => {
    const plain = { ...kiosk, labels: {} };
    const text = whatifText(await whatif(plain, { vary: "stock=5:25", points: 3, budget: 30_000 }));
    expect(text.replaceAll("\n", " ")).toMatch(/best that meets the limits.*from 5 to 15 break a limit/);
  });
});

describe.skipIf(!needsChromium())("in Chromium", () => {
  let [browser, tab] = [null, null];
  const events = [];
  beforeAll(async () => {
    browser = await launchChromium();
    tab = await browser.newPage();
    tab.on("console", (message) => events.push(message.text()));
    tab.on("pageerror", (error) => events.push(error.message));
    tab.on("request", (request) => events.push(request.url()));
  });
  afterAll(() => browser.close());

  test.each(reports)("$kind: $decision", async ({ kind, plots, decision, ask }) => {
    const command = `monro ${kind} '${FILE}'  --set "${MARKUP}=1"`;
    sandbox.write("report.html", await renderPage({ kind, result: await ask(), subject: FILE, command }));
    const url = pathToFileURL(sandbox.path("report.html")).href;
    events.length = 0;
    await tab.goto(url);

    for (const width of [1100, 360]) {
      await tab.setViewportSize({ width, height: 800 });
      const seen = await tab.evaluate(() => ({
        active: document.querySelectorAll("script, img, a, iframe").length,
        plots: [...document.querySelectorAll("svg")].filter((svg) => svg.clientWidth > 0).length,
        overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
        title: document.title,
        decision: document.querySelector("h1").textContent,
        command: document.querySelector("pre").textContent,
        text: document.body.textContent,
      }));
      expect(seen).toMatchObject({ active: 0, plots, overflow: 0, command });
      expect(seen.decision).toMatch(decision);
      expect(seen.title).toContain(FILE);
      expect(seen.text).not.toMatch(/NaN|undefined|\[object|null/);
      if (!["whatif", "check"].includes(kind)) expect(seen.text.replace(command, "")).toContain(MARKUP);
    }
    expect(events).toEqual([url]);
  });
});

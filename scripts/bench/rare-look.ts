// What the search for rare branches adds to the time of models that have none, as its share of a profile.
import { Session } from "node:inspector/promises";
import { evaluate, type Model, tune } from "monro";
import { ageReplacement, mm1, newsvendor } from "monro/models";
import { printTable, printTarget } from "./support/report.ts";

const MODELS: Record<string, Model> = { mm1, newsvendor, ageReplacement };
const SEEDS = [1, 2, 3];

const session = new Session();
session.connect();
await session.post("Profiler.enable");

/** The percentage by which the time within `findRareBranches` lengthens the rest. */
async function addedTo(run: (seed: number) => Promise<unknown>): Promise<number> {
  await session.post("Profiler.start");
  for (const seed of SEEDS) await run(seed);
  const { nodes } = (await session.post("Profiler.stop")).profile;
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const samplesUnder = (id: number): number =>
    (byId.get(id)!.children ?? []).reduce((sum, child) => sum + samplesUnder(child), byId.get(id)!.hitCount ?? 0);
  const looks = nodes.filter(({ callFrame }) => callFrame.functionName === "findRareBranches");
  if (looks.length === 0) throw new Error("The profile has no findRareBranches, so it measures nothing.");
  const looking = looks.reduce((sum, { id }) => sum + samplesUnder(id), 0);
  return (100 * looking) / (samplesUnder(nodes[0]!.id) - looking);
}

const rows = [];
for (const [name, model] of Object.entries(MODELS)) {
  rows.push({
    model: name,
    tune: await addedTo((seed) => tune(model, { seed, threads: 1 })),
    evaluate: await addedTo((seed) => evaluate(model, { seed, threads: 1 })),
    "evaluate, 10^7 calls": await addedTo((seed) => evaluate(model, { seed, budget: 1e7, threads: 1 })),
  });
}
printTable("Time added, %, within one process and so without its start-up", rows);
for (const { model, ...added } of rows)
  for (const [question, share] of Object.entries(added)) printTarget(`${model}, ${question}`, share, { atMost: 5 });

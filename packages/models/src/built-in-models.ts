import type { Model } from "@monro/simulation";
import { ageReplacement } from "./age-replacement.ts";
import { blockReplacement } from "./block-replacement.ts";
import { checkpointInterval } from "./checkpoint-interval.ts";
import { groupReplacement } from "./group-replacement.ts";
import { inventory } from "./inventory.ts";
import { mg1 } from "./mg1.ts";
import { mm1 } from "./mm1.ts";
import { mmc } from "./mmc.ts";
import { newsvendor } from "./newsvendor.ts";
import { tandem } from "./tandem.ts";

/** The models that the command line knows by name, each with the question that it answers. */
export const builtInModels: Readonly<Record<string, { readonly model: Model; readonly summary: string }>> = {
  mm1: { model: mm1, summary: "How fast should one server be?" },
  mg1: { model: mg1, summary: "How fast should one server be, with gamma, uniform or constant service times?" },
  mmc: { model: mmc, summary: "How fast should several servers with one line be?" },
  tandem: { model: tandem, summary: "How should stations in series share a total service rate?" },
  "age-replacement": { model: ageReplacement, summary: "At what age should a wearing unit be replaced?" },
  "block-replacement": { model: blockReplacement, summary: "How often should a unit be replaced, whatever its age?" },
  "group-replacement": { model: groupReplacement, summary: "Which components of a group should one visit replace?" },
  inventory: { model: inventory, summary: "Below what level s should stock be ordered, and up to what level S?" },
  newsvendor: { model: newsvendor, summary: "How much should be stocked for one random demand?" },
  "checkpoint-interval": { model: checkpointInterval, summary: "How often should a long job save its work?" },
};

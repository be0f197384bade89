// tune on problems with exact answers that played no part in the design of its searches.
// Flags: --seeds N, --only PATTERN.
import { reportOn } from "./driver/exact-answers.ts";
import { roughProblems } from "./driver/rough-problems.ts";
import { wholeProblems } from "./driver/unseen-whole.ts";

await reportOn([...wholeProblems, ...roughProblems]);

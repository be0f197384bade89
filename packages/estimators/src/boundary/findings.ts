import type { ForkKind } from "@monro/engines";
import type { Warning } from "@monro/simulation";
import type { Memory } from "../method.ts";
import { adaptationOf, type LocationAdaptation } from "./adaptation.ts";

/** What `boundary` or `augmented` has found, in the whole run so far, at one place that moves with a parameter. */
export interface LocationFinding {
  /** A `kink` is a `max`, `min` or `abs`, which carries the jump of a later comparison that looks at its result. */
  readonly kind: ForkKind;
  /** `file:line` */
  readonly place: string;
  readonly text: string;
  /** How often the two sides of it were replayed. */
  readonly sampled: number;
  /** How many of those gave different outputs. With 0, every jump was zero. */
  readonly jumped: number;
  /** Whether it mostly depends on no continuous draw, so that some change of theta would flip it at once. */
  readonly isThreshold: boolean;
  /** Its term in the latest measurement that was not rough, `[output * dimension + coordinate]`; empty before one. */
  readonly term: readonly number[];
  readonly stderr: readonly number[];
  /**
   * Why the gradient cannot be relied on, so that differences are the better choice:
   * - `staircase`: at times no continuous draw decides it, so the objective has steps that a derivative misses.
   * - `rootless`: it went both ways, but hardly a draw was found that flips it.
   * - `crowded`: it flips in a narrow gap between two other thresholds on the same draw, which is hardly ever sampled.
   * - `drifting`: its term grows with the length of the chain, and has no long-run mean.
   * - `endless`: it depends on all the draws since the chain began, as in a queue that is unstable.
   */
  readonly trouble: "staircase" | "rootless" | "crowded" | "drifting" | "endless" | undefined;
}

/** Roots in one examination of ten would be missed by so many with a chance below 1%. */
const CONVINCING = 48;
/** A trouble counts from this share of a location's examinations. Less would send sound models to differences. */
const NOTICEABLE = 0.05;

function troubleOf({ kind, counts, drifts }: LocationAdaptation): LocationFinding["trouble"] {
  // Jumps of zero do not clear it: a timer's tick only moves to the next step, yet the number of ticks changes.
  if (drifts && (counts.jumped > 0 || kind !== "kink")) return "drifting";
  if (counts.endless > 0) return "endless";
  if (kind === "kink") return undefined;
  // Random thresholds crowd now and then, and are sampled as seldom as they do.
  if (counts.crowded >= 4 && counts.crowded > NOTICEABLE * counts.examined) return "crowded";
  const { drawlessAbove, drawlessBelow, examined } = counts;
  const drawless = drawlessAbove + drawlessBelow;
  const stepped = counts.steps > 0 && (kind === "rounding" || (drawlessAbove > 0 && drawlessBelow > 0));
  if (stepped && counts.steps > NOTICEABLE * examined) return "staircase";
  const random = examined - drawless;
  const minority = Math.min(counts.above, counts.below) / (counts.above + counts.below);
  // Roots are as good as unseen where a fine grid of earlier forks, such as a rounding to cents, hides nearly all.
  const scarce = counts.rooted < 16 && NOTICEABLE * minority * random > counts.rooted + 2;
  return scarce || (minority > 0 && counts.rooted === 0 && random >= CONVINCING) ? "rootless" : undefined;
}

/** The places that `boundary` or `augmented` has met in a run, in the order of meeting. */
export function boundaryFindings(memory: Memory): LocationFinding[] {
  return Object.values(adaptationOf(memory).locations).map((location) => {
    const { kind, place, text, term, stderr, counts } = location;
    return {
      kind,
      place,
      text,
      sampled: counts.sampled,
      jumped: counts.jumped,
      isThreshold: 2 * counts.steps > counts.examined,
      term,
      stderr,
      trouble: troubleOf(location),
    };
  });
}

const TROUBLES: Readonly<Record<NonNullable<LocationFinding["trouble"]>, string>> = {
  staircase:
    "moves with a parameter but at times depends on no continuous draw, so the objective has steps that a derivative misses",
  rootless:
    "moves with a parameter and went both ways, but hardly a draw was found that flips it, so its term may be missing",
  crowded: "flips between two other thresholds that are almost equal, so its term may be missing",
  drifting: "compares clocks that never restart each other, so its term grows with the length of the run",
  endless: "depends on every draw since the run began, as it does in a system that is unstable",
};

/** A clause that says what is wrong at a place with a `trouble`. */
export function describeTrouble({ text, place, trouble }: LocationFinding): string {
  return `\`${text}\` (${place}) ${TROUBLES[trouble!]}`;
}

/** One warning for each kind of trouble, whose name is its code. */
export function troubleWarnings(findings: readonly LocationFinding[]): Warning[] {
  return Object.keys(TROUBLES).flatMap((code) => {
    const finding = findings.find(({ trouble }) => trouble === code);
    return finding ? [{ code, message: `${describeTrouble(finding)}. Use the estimator finite-difference.` }] : [];
  });
}

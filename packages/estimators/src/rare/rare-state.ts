import type { RareBranch } from "@monro/engines";

/** What a run knows of its model's rare branches. Plain data. */
export interface RareState {
  readonly branches: readonly RareBranch[];
  /** The looks so far, and where the last was taken. */
  readonly looks: number;
  readonly theta: readonly number[];
  /** The work at which another look is due if theta has moved. Even a model with no branch on a draw may have one elsewhere. */
  readonly due: number;
  /** The work at the last look that a search's arrival brought on. */
  readonly arrivedAt?: number | undefined;
  /** As in the `Account`. */
  readonly revisions?: number;
}

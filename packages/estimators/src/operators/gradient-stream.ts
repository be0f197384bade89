import type { Warning } from "@monro/simulation";
import { pilotSize } from "../choice/pilot-size.ts";
import { vetDiscontinuities } from "../choice/vetting.ts";
import type { ModelSampler } from "../sampler/model-sampler.ts";
import { openEstimation, type SamplerRequest, samplerAfterPilot } from "../sampler/open-sampler.ts";
import type { Steps } from "../steps.ts";

/** What one of monro's estimators says about one theta. */
export interface GradientEstimate {
  /** The objective's gradient, for each continuous free parameter. */
  readonly gradient: Readonly<Record<string, number | readonly number[]>>;
  /** The objective, from this batch alone. */
  readonly objective: number;
  /** Each constraint, from this batch alone. */
  readonly constraints: Readonly<Record<string, number>>;
  /** The calls of `simulate` or `step` spent on this record. */
  readonly work: number;
  /** Doubts that have arisen so far, such as a branch that biases this estimator. */
  readonly warnings: readonly Warning[];
}

/** One subscription to an estimator: a view of a sampler that asks it for one small batch at each theta. */
export class GradientStream {
  readonly #request: SamplerRequest;
  #sampler: ModelSampler | undefined;
  #batches = 0;
  #isRepeatable = false;
  #isVetted = false;

  constructor(request: SamplerRequest) {
    this.#request = request;
  }

  *next(theta: readonly number[]): Steps<GradientEstimate> {
    const before = this.#sampler?.work ?? 0;
    const request = { ...this.#request, start: theta };
    this.#sampler ??= yield* samplerAfterPilot(yield* openEstimation(request), request);
    const sampler = this.#sampler;
    const options = request.stream!.optionsAt(++this.#batches);
    const { estimate } = yield* sampler.observeNext(theta, options);
    yield* this.#lookCloser(sampler);

    const { problem, constraintNames, slopesFrom } = sampler;
    const { value } = estimate;
    return {
      gradient: problem.byParameter(value.slice(slopesFrom, slopesFrom + problem.dimension)),
      objective: value[0]!,
      constraints: Object.fromEntries(constraintNames.map((name, index) => [name, value[1 + index]!])),
      work: sampler.work - before,
      warnings: sampler.warnings,
    };
  }

  /**
   * The checks that a command makes in its pilot. A stream's first batch should be quick, so each waits for a reason:
   * compiled code has no randomness of its own, and only a discontinuity that was met needs vetting.
   */
  *#lookCloser({ estimation, engine, discontinuities, choice, problem, hidesDraws }: ModelSampler): Steps<void> {
    if (engine === "replay" && !this.#isRepeatable) {
      yield* estimation.requireRepeatable(pilotSize(problem, hidesDraws ? 0 : Infinity).repeat);
      this.#isRepeatable = true;
    }
    if (discontinuities.length > 0 && !this.#isVetted) {
      this.#isVetted = true;
      yield* vetDiscontinuities(estimation, choice, pilotSize(problem, Infinity));
    }
  }
}

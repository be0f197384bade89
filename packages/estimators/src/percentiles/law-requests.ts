import { resultShape, type Subject } from "@monro/engines";
import { leavesOf, MonroError, type Problem } from "@monro/simulation";
import { Criteria, type LawCall, pathTo } from "../objective/criteria.ts";
import type { Vector } from "../objective/partials.ts";
import { meansPerObservation } from "../objective/per-observation.ts";

/**
 * A statistic that the objective or the constraints ask of `law`. It is estimated as one more output, after the model's
 * own, and so goes through pooling, differences and the chain rule like any mean. Plain data.
 */
export interface LawRequest extends LawCall {
  /** The position of that output. */
  readonly at: number;
  /**
   * Whether its argument moves with theta or the means. The next two outputs then hold the argument at which it was
   * estimated and its derivative there, so that the chain rule can follow the argument. `argument` is that at the start.
   */
  readonly moves: boolean;
  /** The observations of its result in the model's first call. */
  readonly observations: number;
}

/** What a model asks of `law`. A bare subject asks nothing. */
export function requestsOf({
  setup,
}: Subject & { readonly setup?: { readonly requests?: readonly LawRequest[] | undefined } }): readonly LawRequest[] {
  return setup?.requests ?? [];
}

/** The most results whose laws may be read. Each keeps a histogram for every block of runs. */
const MOST_LAWS = 200;

/** What an argument is tried with, to see whether it moves. Comparisons ignore NaN, so it alone would not do. */
export const STAND_INS = [Number.NaN, 1e100, -1e100];

/** Theta with a stand-in for all but the whole numbers, which stay as they are within a gradient. */
export function withStandIn({ coordinates }: Problem, theta: Vector, standIn: number): Vector {
  return theta.map((value, at) => (coordinates[at]!.kind === "integer" ? value : standIn));
}

export function describeRequest({ leaf, kind, argument, moves }: LawRequest): string {
  return `${pathTo("law", leaf)}.${kind}(${moves ? "…" : argument})`;
}

/** The first of the requests whose outputs are at these positions, and how many more there are. */
export function describeRequests(subject: Subject, positions: readonly number[]): string {
  const first = requestsOf(subject).find(({ at }) => at === positions[0])!;
  return describeRequest(first) + (positions.length > 1 ? `, like ${positions.length - 1} more,` : "");
}

/** Gives the request that each successive call of `law` stands for: the next one of the same result and kind. */
export function requestMatcher(requests: readonly LawRequest[]): (call: LawCall) => LawRequest {
  let [next, taken] = [0, new Set<LawRequest>()];
  return ({ by, leaf, kind }) => {
    const fits = (request?: LawRequest): boolean =>
      request?.by === by && request.leaf.at === leaf.at && request.kind === kind && !taken.has(request);
    const request = fits(requests[next]) ? requests[next++] : requests.find(fits);
    if (request) return taken.add(request) && request;
    const remedy = "Ask for the same statistics every time, before any branch";
    throw new MonroError(
      "input",
      `${by} asks for ${pathTo("law", leaf)}.${kind} more often than at the start. ${remedy}`,
    );
  };
}

/** Answers calls of `law` from the outputs' means. */
export function answerFrom(
  requests: readonly LawRequest[],
  means: Vector,
  read?: Set<number>,
): (call: LawCall) => number {
  let requestOf: ReturnType<typeof requestMatcher> | undefined;
  return (call) => {
    requestOf ??= requestMatcher(requests);
    const { at, moves } = requestOf(call);
    read?.add(at);
    if (!moves) return means[at]!;
    read?.add(at + 1).add(at + 2);
    return means[at]! + means[at + 2]! * (call.argument - means[at + 1]!);
  };
}

/** What the model asks of `law` at theta, and its outputs and first result with room for the answers. */
export function findLawRequests(
  subject: Subject,
  theta: Vector,
  sample: Vector,
): { requests: LawRequest[]; outputs: Subject["outputs"]; sample: Vector } {
  const { problem } = subject;
  const criteria = new Criteria(subject);
  const pooled = leavesOf(resultShape(subject)).filter((leaf) => leaf.pooled);
  const callsAt = (means: Vector, near: Vector, answer: (call: LawCall) => number): LawCall[] => {
    const calls: LawCall[] = [];
    criteria.callBoth({
      means,
      theta,
      p: problem.parametersAt(near),
      answer: (call) => calls.push(call) && answer(call),
    });
    return calls;
  };
  const means = meansPerObservation(pooled, sample).map((mean) => mean || 0);
  const guess = ({ kind, leaf }: LawCall): number => (kind === "shareAbove" ? 0.5 : means[leaf.at]!);
  const calls = callsAt(means, theta, guess);
  if (calls.length === 0) return { requests: [], outputs: subject.outputs, sample };
  const laws = new Set(calls.map(({ leaf }) => leaf.at)).size;
  if (laws > MOST_LAWS)
    throw new MonroError("input", `The model reads the laws of ${laws} results, and the most is ${MOST_LAWS}.`);

  const trials = STAND_INS.map((standIn) => {
    try {
      return callsAt(
        means.map(() => standIn),
        withStandIn(problem, theta, standIn),
        () => standIn,
      );
    } catch {
      return [];
    }
  });
  const [outputs, widened] = [[...(subject.outputs ?? [""])], [...sample]];
  const requests = calls.map((call, index): LawRequest => {
    const moves = trials.some((trial) => trial[index]?.argument !== call.argument);
    const request = {
      ...call,
      at: outputs.length,
      moves,
      observations: call.leaf.pooled ? sample[call.leaf.at + 1]! : 1,
    };
    const name = describeRequest(request);
    outputs.push(name, ...(moves ? [`the argument of ${name}`, `the derivative of ${name}`] : []));
    widened.push(guess(call), ...(moves ? [call.argument, 0] : []));
    return request;
  });
  return { requests, outputs, sample: widened };
}

/** The positions of the results whose laws are asked for, in the order of their sketches. */
export function sketchedOutputs(requests: readonly LawRequest[]): number[] {
  return [...new Set(requests.map(({ leaf }) => leaf.at))];
}

import { type ParameterValues, RandomSource, type StreamKey } from "@monro/simulation";
import { NotCompilable, type Subject } from "../engine.ts";
import { numberOf, type Scalar } from "../general/algebra.ts";
import { liftModel } from "../general/lift-model.ts";
import { type CallableModel, interceptedModel } from "./intercepted-model.ts";
import type { BranchName } from "./rare-plan.ts";
import type { Steering } from "./steering.ts";
import { type Fork, type Scene, Watcher } from "./watcher.ts";

/** The steps of a chain that count as one call here: enough for a queue to build up, and for a loss to be felt. */
export const WINDOW = 128;
/** A pushed call that makes so many times the draws of any plain one, and this many more, is taken never to end. */
const PATIENCE = { times: 20, draws: 1e4 };

const NO_PUSHES: ReadonlyMap<number, number> = new Map();

/** How much of a model can be seen: where its draws lead, only where they are made, or only what it returns. Best first. */
export const SIGHTS = ["branches", "draws", "results"] as const;
export type Sight = (typeof SIGHTS)[number];

/** Where and how long to look. */
export interface Look {
  readonly theta: readonly number[];
  readonly key: StreamKey;
  /** The plain calls that show which branches are common, and the most calls of all kinds. */
  readonly plain: number;
  readonly most: number;
  /** The draws of the model's first replication or step. */
  readonly draws: number;
  /** The branches that a plan in force is there for. */
  readonly planned: readonly BranchName[];
}

/** A model lifted over a watcher, with a limited number of calls. A call of a long-run model is a short chain. */
export class WatchedModel {
  readonly watcher: Watcher;
  readonly longRun: boolean;
  /** The replications or steps in one call. */
  readonly steps: number;
  calls = 0;
  /** The calls that are kept back for a later stage. */
  reserve = 0;
  readonly #look: Look;
  readonly #model: CallableModel;
  readonly #results: Scalar[];
  readonly #random: RandomSource;
  readonly #p: ParameterValues;
  #state: unknown;
  #fresh = 0;

  constructor(subject: Subject, look: Look, sight: Sight) {
    this.watcher = new Watcher(sight === "branches");
    this.longRun = subject.problem.longRun;
    this.steps = this.longRun ? WINDOW : 1;
    this.#look = look;
    this.#model = (sight === "results" ? interceptedModel : liftModel)(subject, this.watcher);
    this.#results = new Array<Scalar>(subject.outputs?.length ?? 1).fill(0);
    this.#random = new RandomSource({ ...look.key, mostDraws: PATIENCE.draws + PATIENCE.times * look.draws });
    this.#p = this.#model.parameters(look.theta);
  }

  get key(): StreamKey {
    return this.#look.key;
  }

  get left(): number {
    return this.#look.most - this.calls - this.reserve;
  }

  /** The number of a replication that no call has had. */
  freshReplication(): number {
    return this.#fresh++;
  }

  /** A new replication or chain, or more steps of the latest chain. Throws NotCompilable. */
  plain(goesOn: boolean): readonly number[] | undefined {
    const scene = goesOn ? undefined : { replication: this.freshReplication(), pushes: NO_PUSHES };
    return this.#call(scene?.replication, { scene }, true);
  }

  again(scene: Scene): readonly number[] | undefined {
    return this.#call(scene.replication, { pushes: scene.pushes });
  }

  /** A scene again, with the uniform of one draw replaced. */
  push({ replication, pushes }: Scene, draw: number, uniform: number): readonly number[] | undefined {
    return this.#call(replication, { scene: { replication, pushes: new Map(pushes).set(draw, uniform) } });
  }

  /** A scene again, with a fork tipped to its other side whatever the draws say. */
  tip({ replication, pushes }: Scene, tipped: Fork): readonly number[] | undefined {
    return this.#call(replication, { pushes, tipped });
  }

  steer(replication: number, steering: Steering): readonly number[] | undefined {
    return this.#call(replication, { steering });
  }

  /** Nothing where no calls are left, or where the model fails: a branch that throws is a guard, and no result. */
  #call(
    replication: number | undefined,
    {
      scene,
      pushes = scene?.pushes,
      steering,
      tipped,
    }: Partial<Pick<Watcher, "scene" | "pushes" | "steering" | "tipped">>,
    isPlain = false,
  ): readonly number[] | undefined {
    const [model, random, results] = [this.#model, this.#random, this.#results];
    Object.assign(this.watcher, { scene, pushes, steering, tipped }).beginCall();
    if (this.left <= 0) return undefined;
    this.calls++;
    const sums = results.map(() => 0);
    try {
      if (replication !== undefined) random.startReplication(replication);
      if (replication !== undefined && this.longRun) this.#state = model.initial(this.#p, random);
      for (let step = 0; step < this.steps; step++) {
        if (this.longRun) model.step(this.#state, this.#p, random, results);
        else model.simulate(this.#p, random, results);
        for (let output = 0; output < sums.length; output++) sums[output]! += numberOf(results[output]!);
      }
    } catch (thrown) {
      if (!(isPlain && thrown instanceof NotCompilable)) return undefined;
      this.calls--;
      throw thrown;
    }
    if (!sums.every(Number.isFinite)) return undefined;
    if (scene) scene.outputs = sums;
    return sums;
  }
}

import { MonroError } from "../errors.ts";
import { lawOf, lawsDefined, type UserLaw } from "../laws/define-law.ts";
import type { Law, LawArguments } from "../laws/law.ts";
import { laws, withDraws } from "../laws/laws.ts";
import { demand } from "../laws/requirements.ts";
import { weibullOfExponential } from "../laws/weibull.ts";
import { isList } from "../show-value.ts";
import { DrawMeter } from "./draw-meter.ts";
import type { Generator } from "./generator.ts";
import { openGenerator } from "./generators.ts";
import { keyOfBatch, keyOfName } from "./keys.ts";
import type { PlainDraws, Random } from "./random.ts";
import type { Interceptor, StreamKey, UniformStream } from "./source-contract.ts";
import { VariateBlock } from "./variate-block.ts";

/** What a source shares with its named streams. */
interface Family {
  readonly key: StreamKey;
  readonly words: Int32Array;
  readonly blocks: VariateBlock[];
  readonly meter: DrawMeter;
  /** How many laws users had defined before the model was first called. */
  readonly lawsDefined: number;
  replication: number;
  interceptor: Interceptor | undefined;
  seeds: RandomSource | undefined;
}

/** Comparing a few names is quicker than hashing one. */
const NAMES_SCANNED = 8;

/** Throws the error that names a draw and its impossible argument, if it has one. */
export function checkArguments(law: Law, args: LawArguments): void {
  const objection = law.objection(args);
  if (objection !== undefined) refuse(law.name, objection);
}

function refuse(draw: string, objection: string): never {
  throw new MonroError("run", `random.${draw}: ${objection}.`);
}

function methodOf(law: Law) {
  return function (this: RandomSource, ...args: number[]): number {
    return this.drawFrom(law, args.length > law.arity ? args.slice(0, law.arity) : args);
  };
}

type Commonest = "exponential" | "lognormal" | "normal" | "uniform" | "weibull";
const { bernoulli, exponential, lognormal, normal, uniform, weibull } = laws;

/**
 * The `random` that a model is handed, at replication 0 to begin with. A draw is its law's quantile of the stream's
 * next uniform, bit for bit. The commonest have methods of their own, in which V8 can inline the law.
 */
export class RandomSource extends withDraws<Omit<PlainDraws, Commonest>>(methodOf) implements Random, UniformStream {
  readonly name: string;
  /** Makes this stream's variates in bulk, for any replications, and moves nothing. */
  readonly generator: Generator;
  readonly block: VariateBlock;
  /** Shared by all the streams. */
  readonly meter: DrawMeter;
  private readonly family: Family;
  private readonly firstNames: string[] = [];
  private readonly firstStreams: RandomSource[] = [];
  private streams: Map<string, RandomSource> | undefined = undefined;

  constructor(key: StreamKey, name = "", family: Family = newFamily(key)) {
    super();
    this.name = name;
    this.family = family;
    this.generator = openGenerator(key.generator, name ? keyOfName(family.words, name) : family.words);
    this.meter = family.meter;
    this.block = new VariateBlock(this.generator, family.meter);
    this.block.start(family.replication);
    family.blocks.push(this.block);
  }

  /** Takes over the draws of this source and of all its streams. */
  get interceptor(): Interceptor | undefined {
    return this.family.interceptor;
  }

  set interceptor(interceptor: Interceptor | undefined) {
    this.family.interceptor = interceptor;
  }

  /** Whether the model has ever called `seed`. */
  get seedCalled(): boolean {
    return this.family.seeds !== undefined;
  }

  /** How many draws this replication has made so far, over all streams. */
  get draws(): number {
    return this.family.blocks.reduce((sum, block) => sum + block.position, 0);
  }

  /** Sets every stream to the start of a replication. They may be visited in any order, and again. */
  startReplication(replication: number): void {
    const { family } = this;
    family.replication = replication;
    for (let i = 0; i < family.blocks.length; i++) family.blocks[i]!.start(replication);
  }

  nextUniform(): number {
    const { block } = this;
    if (block.cursor === block.limit) block.refill();
    return block.uniforms[block.cursor++]!;
  }

  /** −log(1 − u), which uses up the next uniform u. */
  nextExponential(): number {
    const { block } = this;
    if (block.cursor === block.limit) block.refill();
    return block.exponentials[block.cursor++]!;
  }

  uniform(low = 0, high = 1): number {
    if (this.isPlain(low, high) && low <= high) return uniform.quantile(this.nextUniform(), [low, high]);
    return this.drawFrom(uniform, [low, high]);
  }

  exponential(mean: number): number {
    if (this.isPlain(mean, 0) && mean >= 0) return mean * this.nextExponential();
    return this.drawFrom(exponential, [mean]);
  }

  normal(mean: number, sd: number): number {
    if (this.isPlain(mean, sd) && sd >= 0) return normal.quantile(this.nextUniform(), [mean, sd]);
    return this.drawFrom(normal, [mean, sd]);
  }

  lognormal(mu: number, sigma: number): number {
    if (this.isPlain(mu, sigma) && sigma >= 0) return lognormal.quantile(this.nextUniform(), [mu, sigma]);
    return this.drawFrom(lognormal, [mu, sigma]);
  }

  weibull(shape: number, scale: number): number {
    if (this.isPlain(shape, scale) && shape > 0 && scale > 0)
      return weibullOfExponential(this.nextExponential(), shape, scale);
    return this.drawFrom(weibull, [shape, scale]);
  }

  bernoulli(p: number): boolean {
    if (this.isPlain(p, 0) && p >= 0 && p <= 1) return bernoulli.quantile(this.nextUniform(), [p]) === 1;
    return this.drawFrom(bernoulli, [p]) === 1;
  }

  draw<Args extends number[]>(law: UserLaw<Args>, ...args: Args): number {
    return this.drawFrom(lawOf(law, this.family.lawsDefined), args);
  }

  categorical(weights: ArrayLike<number>): number {
    if (!isList(weights)) refuse("categorical", demand("weights", "a list of numbers", weights));
    return this.drawFrom(laws.categorical, weights);
  }

  empirical<Value>(values: ArrayLike<Value>): Value {
    if (!isList(values)) refuse("empirical", demand("values", "a list", values));
    return values[this.drawFrom(laws.empirical, [values.length])]!;
  }

  stream(name: string): RandomSource {
    const { firstNames } = this;
    for (let i = 0; i < firstNames.length; i++) if (firstNames[i] === name) return this.firstStreams[i]!;
    return this.streams?.get(name) ?? this.openStream(name);
  }

  seed(): number {
    // A stream of its own, under a name that `stream` cannot make, so that no number of other draws shifts it.
    this.family.seeds ??= new RandomSource(this.family.key, "/", this.family);
    const seeds = this.name ? this.family.seeds.stream(this.name) : this.family.seeds;
    // Some generators refuse 0 and 2³¹ − 1.
    return 1 + Math.floor(seeds.nextUniform() * (2 ** 31 - 2));
  }

  /** Checks the arguments, and hands the draw to the interceptor if there is one. */
  drawFrom(law: Law, args: LawArguments): number {
    checkArguments(law, args);
    const { interceptor } = this.family;
    return interceptor ? interceptor.draw(this, law, args) : law.quantile(this.nextUniform(), args);
  }

  private isPlain(a: number, b: number): boolean {
    return this.family.interceptor === undefined && Number.isFinite(a) && Number.isFinite(b);
  }

  private openStream(name: unknown): RandomSource {
    if (typeof name === "number") return this.stream(String(name));
    if (typeof name !== "string" || name === "") refuse("stream", demand("name", "a text that is not empty", name));
    const part = name.replaceAll("/", "//");
    const stream = new RandomSource(this.family.key, this.name ? `${this.name}/${part}` : part, this.family);
    this.streams ??= new Map();
    this.streams.set(name, stream);
    if (this.firstNames.length < NAMES_SCANNED) {
      this.firstNames.push(name);
      this.firstStreams.push(stream);
    }
    return stream;
  }
}

function newFamily(key: StreamKey): Family {
  const words = keyOfBatch(key.seed, key.batch);
  const meter = new DrawMeter(key.mostDraws);
  const unused = { replication: 0, interceptor: undefined, seeds: undefined };
  return { key, words, meter, blocks: [], lawsDefined: lawsDefined(), ...unused };
}

import { mathOperations, remainder, roundingOffsets } from "../../source/math-operations.ts";
import { Activity } from "../derive/activity.ts";
import { valueCost } from "../derive/cost.ts";
import { linearize } from "../derive/linearize.ts";
import { Shadows } from "../derive/shadows.ts";
import {
  type Call,
  call,
  type Element,
  type Expression,
  type HostFunction,
  type Operand,
  type Operation,
  operation,
  type Place,
  sum,
  Variable,
} from "../ir/expression.ts";
import { codeOf, mapCode, type Program } from "../ir/program.ts";
import {
  type Assign,
  assign,
  mapBodies,
  rewrite,
  type Statement,
  type Variate,
  type Watch,
  when,
} from "../ir/statement.ts";
import { deadCodeRemover } from "../passes/dead-code.ts";
import { flatten } from "../passes/flatten.ts";
import { selectBranches } from "../passes/selects.ts";
import { type HostCalls, tagOf } from "./host-calls.ts";

/** Which variables may be computed from theta or from a continuous draw. */
function activityOf(program: Program): Activity {
  const derivedFrom = (target: Variable, sources: readonly Expression[]): Statement => ({
    kind: "linear",
    target,
    terms: sources.filter((source) => source instanceof Variable).map((source) => ({ source, coefficient: 1 })),
  });
  const seed = new Variable();
  const marked = mapCode(program, (body) =>
    rewrite(body, (statement) => {
      if (statement.kind === "variate" && !statement.draw!.law.discrete) return [derivedFrom(statement.target, [seed])];
      if (statement.kind !== "assign" || (statement.value as Call).callee !== remainder.apply) return [statement];
      return [derivedFrom(statement.target as Variable, (statement.value as Call).args)];
    }),
  );
  const theta = [seed, ...program.theta];
  return new Activity({ ...linearize(marked), theta }, theta.length);
}

/**
 * A program that writes its run on a tape, or replays it. Beside each float that may depend on theta or on a continuous
 * draw, it keeps the tag of that number's node. A tag that no fork and no later step can need is dead code, so the
 * arithmetic that only leads to the outputs is never recorded.
 */
export class Instrumented {
  readonly program: Program;
  readonly tags: Shadows;
  /** An int that chooses between a traced call and a replay. */
  readonly isTracing = new Variable("int");
  /** Counts the operations that a plain call would have made. */
  readonly operations = new Variable();
  /** Takes the results of the calls that are made for their effects, which keeps them alive. */
  readonly sink = new Variable();
  readonly #host: HostCalls;

  constructor(lowered: Program, dimension: number, host: HostCalls) {
    this.#host = host;
    const flat = mapCode(lowered, (body) => flatten(rewrite(body, (one) => (one.kind === "linear" ? [] : [one]))));
    const live = mapCode(flat, deadCodeRemover(codeOf(flat), flat.outputs));
    const activity = activityOf({ ...live, theta: live.theta.slice(0, dimension) });
    this.tags = new Shadows((variable) => activity.moves(variable));
    for (const [node, variable] of live.theta.slice(0, dimension).entries()) this.tags.settle(variable, tagOf(node));

    const traced = (body: Statement[]) =>
      rewrite(body, (statement) => {
        if (statement.kind === "variate") return this.#draw(statement, "traced");
        if (statement.kind === "watch") return this.#watch(statement);
        const isFollowed = statement.kind === "assign" && statement.target !== this.operations;
        return isFollowed ? [...this.#follow(statement, activity), statement] : [statement];
      });
    const replayed = rewrite(selectBranches(live).call, (statement) => {
      if (statement.kind === "variate") return this.#draw(statement, "replayed");
      return statement.kind === "watch" ? [] : [statement];
    });
    const call = [when(this.isTracing, traced(this.#counted(live.call)), replayed), assign(this.sink, 0)];
    this.program = { ...live, prepare: traced(live.prepare), initial: traced(live.initial), call };
  }

  #counted(body: Statement[]): Statement[] {
    const cost = body.reduce((total, statement) => total + valueCost(statement), 0);
    const inner = body.map((statement) => mapBodies(statement, (own) => this.#counted(own)));
    return cost > 0 ? [assign(this.operations, operation("add", this.operations, cost)), ...inner] : inner;
  }

  #draw({ target, stream, draw }: Variate, mode: "traced" | "replayed"): Statement[] {
    const { site, law, args } = draw!;
    const callee = this.#host.drawer(site, stream, law, args.length)[mode];
    const tags = mode === "traced" ? args.map((arg) => this.tags.of(arg)) : [];
    const made = [assign(this.sink, call(callee, ...args, ...tags)), assign(target, this.sink)];
    return mode === "traced" && !law.discrete
      ? [...made, assign(this.tags.of(target) as Place, call(this.#host.drawn))]
      : made;
  }

  /** A remainder rounds a quotient, and `x / Math.abs(x)` compares its divisor with 0. */
  #watch({ site, operands: [a = 0, b = 0], when: condition }: Watch): Statement[] {
    const host = this.#host;
    if (site.kind === "rounding") return this.#record(this.sink, host.roundQuotient, [a, b], host.locate(site));
    return site.kind === "comparison" && condition === 1
      ? this.#record(this.sink, host.compare, [a, b], host.locate(site))
      : [];
  }

  /** What goes before an assignment: the tag of its target, or the fork that it makes. */
  #follow({ target, value, site }: Assign, activity: Activity): Statement[] {
    const tag = activity.moves(target as Variable | Element) ? this.tags.of(target as Variable | Element) : 0;
    const setTag = (to: Expression) => (typeof tag === "number" ? [] : [assign(tag, to)]);
    if (typeof value === "number" || value.kind === "slot") return setTag(0);
    if (value.kind === "variable" || value.kind === "element")
      return setTag(activity.moves(value) ? this.tags.of(value) : 0);
    const [a = 0, b = 0, c = 0] = value.args as Operand[];
    if (value.kind === "operation" && value.operator === "select")
      return setTag(operation("select", a, this.tags.of(b), this.tags.of(c)));
    if (value.kind === "operation" && value.operator === "hold") return setTag(0);

    const host = this.#host;
    const at = host.locate(site);
    const result = (callee: HostFunction, operands: Operand[], location?: number) =>
      typeof tag === "number" ? [] : this.#record(tag, callee, operands, location);
    const fork = (callee: HostFunction, operands: Operand[]) => [
      ...this.#record(this.sink, callee, operands, at),
      ...setTag(0),
    ];
    const name = nameOf(value);
    if (name === "add" || name === "subtract" || name === "multiply" || name === "divide")
      return result(host[name], [a, b]);
    if (name === "negate") return result(host.multiply, [a, -1]);
    if (name === "max" || name === "min") return result(host[name], [a, b], at);
    if (name === "abs") return result(host.abs, [a], at);
    if (name === "less" || name === "atMost" || name === "equal" || name === Math.sign)
      return fork(site === undefined || site.isKink ? host.kink : host.compare, [a, b]);
    const offset = name === "toInt" ? 0 : roundingOffsets.get(name);
    if (offset !== undefined) return fork(host.round, [a, offset]);
    const smooth = name === remainder.apply ? remainder : mathOperations.get(name);
    if (smooth) return result(host.apply(smooth), [a, b]);
    return [...this.#unlessPlain(value.args as Operand[], assign(this.sink, call(host.refuse, at))), ...setTag(0)];
  }

  /** Calls the host, unless all the operands turn out to be plain. */
  #record(target: Place, callee: HostFunction, operands: readonly Operand[], location?: number): Statement[] {
    const args = operands.flatMap((operand) => [this.tags.of(operand), operand]);
    const made = assign(target, call(callee, ...(location === undefined ? args : [location, ...args])));
    return this.#unlessPlain(operands, made, target === this.sink ? [] : [assign(target, 0)]);
  }

  #unlessPlain(operands: readonly Operand[], statement: Statement, otherwise: Statement[] = []): Statement[] {
    const tags = operands.map((operand) => this.tags.of(operand)).filter((tag) => tag !== 0);
    if (tags.length === 0) return otherwise;
    if (tags.some((tag) => typeof tag === "number")) return [statement];
    return [when(operation("less", 0, sum(tags)), [statement], otherwise)];
  }
}

/** An operator, or the function of `Math` that does the same. */
function nameOf(value: Operation | Call): Operation["operator"] | HostFunction {
  if (value.kind === "call") return value.callee;
  const { operator } = value;
  return operator === "sqrt" || operator === "floor" || operator === "ceil" || operator === "trunc"
    ? Math[operator]
    : operator;
}

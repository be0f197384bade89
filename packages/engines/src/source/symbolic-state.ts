import type { AnyNode, CallExpression, MemberExpression } from "acorn";
import { Names } from "./names.ts";
import { constantPolynomial, type Polynomial, plus, textOfPolynomial, times, unknownPolynomial } from "./polynomial.ts";
import { isNative, readFunction } from "./read-function.ts";
import type { SourceFunction } from "./source-function.ts";

/** A longer polynomial, or a deeper call, is taken for an unknown number. This trades proofs for the time they take. */
const MOST_TERMS = 12;
const DEEPEST_CALL = 3;

/** What all the states of one function share. */
interface Facts {
  readonly source: SourceFunction;
  readonly names: Names;
  /** The values of steady names, and the functions that some of them are. */
  readonly steady: Map<string, Polynomial>;
  readonly helpers: Map<string, AnyNode>;
  readonly unknowns: Map<unknown, Polynomial>;
}

/** The variables at one point of a function, as polynomials in numbers of which nothing is known but their names. */
export class SymbolicState {
  /** Those that have been assigned since the state last forgot. */
  variables = new Map<string, Polynomial>();
  /** Whether calls of small functions are looked into, which is slow. */
  followsCalls = false;
  readonly #facts: Facts;
  /** They name the present values of the other variables, and of all members. */
  #era = "";
  #memory = "";
  #lastStored: { readonly address: string; readonly value: Polynomial } | undefined;
  #depth = 0;

  private constructor(facts: Facts) {
    this.#facts = facts;
    this.forget();
  }

  static of(source: SourceFunction, unknowns = new Map<unknown, Polynomial>()): SymbolicState {
    const names = new Names(source.node);
    return new SymbolicState({ source, names, steady: new Map(), helpers: new Map(), unknowns });
  }

  get names(): Names {
    return this.#facts.names;
  }

  /** A state that starts from this one and leaves it as it is. */
  fork(): SymbolicState {
    const fork = new SymbolicState(this.#facts);
    [fork.variables, fork.followsCalls] = [new Map(this.variables), this.followsCalls];
    [fork.#era, fork.#memory, fork.#lastStored] = [this.#era, this.#memory, this.#lastStored];
    return fork;
  }

  /** Follows code that may have changed anything. */
  forget(): void {
    this.variables = new Map();
    this.#era = this.#memory = textOfPolynomial(this.#unknown({}));
    this.#lastStored = undefined;
  }

  declare(name: string, value: Polynomial | undefined, node?: AnyNode | null): void {
    const { names, steady, helpers } = this.#facts;
    (names.isSteady(name) ? steady : this.variables).set(name, value ?? this.#unknown({}));
    if (node && names.isSteady(name)) helpers.set(name, node);
  }

  valueOf(name: string): Polynomial {
    const { names, steady } = this.#facts;
    const known = this.variables.get(name) ?? steady.get(name);
    return known ?? this.#unknown(names.isSteady(name) ? `${this.#nameOf(names)} ${name}` : `${this.#era} ${name}`);
  }

  /** Equal for two members only if they are the same one. */
  addressOf({ object, property, computed }: MemberExpression): string | undefined {
    const owner = this.evaluate(object);
    const key = computed ? this.evaluate(property) : this.#unknown(`.${(property as { name: string }).name}`);
    return owner && key && `${textOfPolynomial(owner)}[${textOfPolynomial(key)}] ${property.type[0] === "P"}`;
  }

  valueAt(address: string): Polynomial {
    return this.#lastStored?.address === address ? this.#lastStored.value : this.#unknown(`${this.#memory} ${address}`);
  }

  /** Any other member may be this one under another name. */
  store(address: string, value: Polynomial): void {
    this.#memory = this.#nameOf(`${this.#memory} ${address} stored`);
    this.#lastStored = { address, value };
  }

  /** Nothing for an expression that may have an effect. */
  evaluate(node: AnyNode): Polynomial | undefined {
    const outer = this.#outerValue(node);
    if (Number.isFinite(outer)) return constantPolynomial(outer as number);
    switch (node.type) {
      case "Literal":
        return this.#unknown(`literal ${node.raw}`);
      case "Identifier":
      case "ThisExpression":
        return this.valueOf(node.type === "Identifier" ? node.name : "this");
      case "MemberExpression": {
        const address = this.addressOf(node);
        return address === undefined ? undefined : this.valueAt(address);
      }
      case "UnaryExpression":
        return node.operator === "delete" ? undefined : this.#apply(`unary ${node.operator}`, [node.argument]);
      case "BinaryExpression":
      case "LogicalExpression":
        return this.#apply(node.operator, [node.left, node.right]);
      case "ConditionalExpression":
        return this.#apply("?", [node.test, node.consequent, node.alternate]);
      case "CallExpression":
        return this.#call(node);
      default:
        return undefined;
    }
  }

  combine(operator: string, args: readonly Polynomial[]): Polynomial {
    const expanded = expand(operator, args[0]!, args[1]!);
    if (expanded && expanded.size <= MOST_TERMS) return expanded;
    return this.#unknown(`${operator}(${args.map(textOfPolynomial).join(";")})`);
  }

  #apply(operator: string, nodes: readonly AnyNode[]): Polynomial | undefined {
    const args = nodes.map((node) => this.evaluate(node));
    return args.includes(undefined) ? undefined : this.combine(operator, args as Polynomial[]);
  }

  #call({ callee, arguments: nodes }: CallExpression): Polynomial | undefined {
    const outer = this.#outerValue(callee);
    const isOuter = typeof outer === "function";
    if (isOuter && outer !== Math.random && Reflect.get(Math, outer.name) === outer)
      return this.#apply(outer.name, nodes);
    if (!this.followsCalls || this.#depth === DEEPEST_CALL || (isOuter && isNative(outer))) return undefined;
    const inner = isOuter ? SymbolicState.of(readFunction(outer), this.#facts.unknowns) : this.fork();
    const local = callee.type === "Identifier" ? this.#facts.helpers.get(callee.name) : undefined;
    const helper = isOuter ? (inner.#facts.source.node as AnyNode) : local;
    if (helper === undefined || !("params" in helper) || helper.async || helper.generator) return undefined;
    const [only] = helper.body.type === "BlockStatement" ? helper.body.body : [];
    const result = only?.type === "ReturnStatement" ? only.argument : helper.body;
    // A name that two variables have could mean one here and the other there.
    inner.forget();
    [inner.followsCalls, inner.#depth, inner.#memory] = [true, this.#depth + 1, this.#memory];
    const args = nodes.map((node) => this.evaluate(node));
    for (const [position, parameter] of helper.params.entries()) {
      if (parameter.type !== "Identifier" || args[position] === undefined) return undefined;
      inner.variables.set(parameter.name, args[position]);
    }
    inner.variables.set("this", this.#unknown({}));
    return result && !args.includes(undefined) ? inner.evaluate(result) : undefined;
  }

  /** A literal, what a variable outside the function holds, or a member of `Math` or of a module. */
  #outerValue(node: AnyNode): unknown {
    if (node.type === "Literal") return node.value;
    if (node.type === "SequenceExpression" && node.expressions.length === 2 && node.expressions[0]!.type === "Literal")
      return this.#outerValue(node.expressions[1]!);
    if (node.type === "Identifier")
      return this.names.isDeclared(node.name) ? undefined : this.#facts.source.lookup(node.name)?.value;
    if (node.type !== "MemberExpression" || node.computed || node.property.type !== "Identifier") return undefined;
    const owner = Object(this.#outerValue(node.object));
    return ["Math", "Module"].includes(owner[Symbol.toStringTag]) ? owner[node.property.name] : undefined;
  }

  #nameOf(key: unknown): string {
    return textOfPolynomial(this.#unknown(key));
  }

  #unknown(key: unknown): Polynomial {
    const { unknowns } = this.#facts;
    if (!unknowns.has(key)) unknowns.set(key, unknownPolynomial(`x${unknowns.size}`));
    return unknowns.get(key)!;
  }
}

function expand(operator: string, a: Polynomial, b: Polynomial): Polynomial | undefined {
  const literal = b?.size === 1 ? b.get("") : undefined;
  if (operator === "+" || operator === "-") return plus(a, b, operator === "+" ? 1 : -1);
  if (operator === "*") return times(a, b);
  if (operator === "unary -") return plus(new Map(), a, -1);
  if ((operator === "**" || operator === "pow") && literal === 2) return times(a, a);
  // A divisor that varies could vanish along with a test, as in `x > 0 ? x / total : 0`.
  return operator === "/" && literal !== undefined ? plus(new Map(), a, 1 / literal) : undefined;
}

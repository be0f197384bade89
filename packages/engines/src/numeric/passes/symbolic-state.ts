import {
  constantPolynomial,
  degreeOf,
  type Polynomial,
  plus,
  textOfPolynomial,
  times,
  unknownPolynomial,
} from "../../source/polynomial.ts";
import { type Element, type Expression, Table, type Variable } from "../ir/expression.ts";
import { type Assign, forEachStatement, outputOf, type Statement } from "../ir/statement.ts";
import type { Usage } from "../ir/usage.ts";

const MOST_TERMS = 12;
const HIGHEST_DEGREE = 4;

/** The variables at one point of the code, as polynomials in numbers of which nothing is known but their names. */
export class SymbolicState {
  readonly #usage: Usage;
  readonly #parent: SymbolicState | undefined;
  readonly #names: Map<unknown, string>;
  readonly #values = new Map<Variable, Polynomial>();
  /** The members of tables that have been assigned by name since any was assigned by position, which `#era` names. */
  #members: Map<Variable, Polynomial>;
  #era: string;
  /** Names the contents of all tables, and changes with any of them. */
  #memory: string;
  #lastStored: { readonly address: string; readonly value: Polynomial } | undefined;

  constructor(usage: Usage, parent?: SymbolicState) {
    this.#usage = usage;
    this.#parent = parent;
    this.#names = parent ? parent.#names : new Map();
    this.#members = new Map(parent ? parent.#members : []);
    this.#era = parent ? parent.#era : this.#nameOf({});
    this.#memory = parent ? parent.#memory : this.#nameOf({});
    this.#lastStored = parent ? parent.#lastStored : undefined;
  }

  /** A state that starts from this one and leaves it as it is. */
  fork(): SymbolicState {
    return new SymbolicState(this.#usage, this);
  }

  evaluate(expression: Expression): Polynomial {
    if (typeof expression === "number") {
      return Number.isFinite(expression) ? constantPolynomial(expression) : this.#unknown(String(expression));
    }
    if (expression.kind === "variable") {
      if (this.#usage.isInTable(expression))
        return this.#members.get(expression) ?? this.#unknown(`${this.#era} ${this.#nameOf(expression)}`);
      return this.#values.get(expression) ?? this.#parent?.evaluate(expression) ?? this.#unknown(expression);
    }
    if (expression.kind === "slot") return this.#unknown({});
    if (expression.kind === "element") return this.valueAt(this.addressOf(expression));
    const args = expression.args.map((arg) => this.evaluate(arg));
    const name = expression.kind === "call" ? this.#nameOf(expression.callee) : expression.operator;
    const expanded = expand(name, args[0]!, args[1]!);
    if (expanded && expanded.size <= MOST_TERMS && degreeOf(expanded) <= HIGHEST_DEGREE) return expanded;
    return this.#unknown(`${name}(${args.map(textOfPolynomial).join(";")})`);
  }

  /** Equal for two elements only if they are the same number in memory. */
  addressOf({ table, index }: Element): string {
    return `${this.#nameOf(table)}[${textOfPolynomial(this.evaluate(index))}]`;
  }

  valueAt(address: string): Polynomial {
    return this.#lastStored?.address === address ? this.#lastStored.value : this.#unknown(`${this.#memory} ${address}`);
  }

  run({ target, value }: Assign): void {
    const result = this.evaluate(value);
    if (target.kind === "variable") this.#set(target, result);
    else if (target.kind === "element") {
      const address = this.addressOf(target);
      this.#forgetMembers();
      this.#lastStored = { address, value: result };
    }
  }

  /** Forgets the values of all that a statement may assign. */
  forget(statement: Statement): void {
    forEachStatement([statement], (inner) => {
      const output = outputOf(inner);
      if (output instanceof Table) this.#forgetMembers();
      else if (output !== undefined) this.#set(output, this.#unknown({}));
    });
  }

  #set(variable: Variable, value: Polynomial): void {
    const isMember = this.#usage.isInTable(variable);
    (isMember ? this.#members : this.#values).set(variable, value);
    if (isMember) [this.#memory, this.#lastStored] = [this.#nameOf({}), undefined];
  }

  #forgetMembers(): void {
    this.#members = new Map();
    this.#era = this.#memory = this.#nameOf({});
    this.#lastStored = undefined;
  }

  #unknown(key: unknown): Polynomial {
    return unknownPolynomial(this.#nameOf(key));
  }

  #nameOf(key: unknown): string {
    if (!this.#names.has(key)) this.#names.set(key, `x${this.#names.size}`);
    return this.#names.get(key)!;
  }
}

function expand(operator: string, a: Polynomial, b: Polynomial): Polynomial | undefined {
  if (operator === "add") return plus(a, b);
  if (operator === "subtract") return plus(a, b, -1);
  if (operator === "multiply") return times(a, b);
  if (operator === "negate") return plus(new Map(), a, -1);
  if (operator === "divide" && b.size === 1 && b.has("")) return plus(new Map(), a, 1 / b.get("")!);
  return undefined;
}

import {
  type Call,
  call,
  type Element,
  type Expression,
  type HostFunction,
  type Operand,
  type Operation,
  type Operator,
  operation,
  operators,
  typeOf,
  Variable,
} from "../ir/expression.ts";
import { assign, forEachStatement, type JumpSite, type Label, type Statement, when } from "../ir/statement.ts";

/** Thrown to leave the lowering of code that no run can reach: what follows `return`, `break` or `throw`. */
const unreachable = Symbol("unreachable");

/**
 * Writes statements, one operation each. It folds constants, moves what depends on theta alone to `prepare`, and
 * follows which code is reached on a condition.
 */
export class Emitter {
  readonly prepare: Statement[] = [];
  /** Stands for the innermost loop or other code that may run many times. Unset where the code runs only once. */
  round: symbol | undefined;
  /** The number of draws so far, and of assignments that outlast their region. */
  effects = 0;
  lastFailure: (() => Error) | undefined;
  /** The number of statements so far. */
  size = 0;
  #body: Statement[] = [];
  #region = 1;
  #regions = 1;
  #sealed = 0;
  /** The tests whose outcomes are known here, since a branch or a check on them leads here, and the order of those. */
  #known = new Map<Variable, number>();
  #learned: Variable[] = [];
  /** The exits so far to each block that is still open, and their sum. */
  readonly #exits = new Map<Label, number>();
  #openExits = 0;
  readonly #definitions = new Map<Variable, Operation | Call>();
  readonly #invariants = new Map<string, Variable>();
  readonly #numbers = new Map<object, number>();

  /** Two points of the code have the same region if reaching the first means reaching the second exactly once. */
  get region(): number {
    if (this.#region <= this.#sealed) this.#region = ++this.#regions;
    return this.#region;
  }

  /** Ends every region so far, since code has been written that will be used again at a later point. */
  seal(): void {
    this.#sealed = this.#regions;
  }

  emit(statement: Statement): void {
    this.size++;
    if (statement.kind === "variate") this.effects++;
    this.#body.push(statement);
  }

  emitAll(code: readonly Statement[]): void {
    forEachStatement(code, () => this.size++);
    for (const statement of code) this.#body.push(statement);
  }

  /** A new variable with the present value of an expression. It is never assigned again. */
  snapshot(value: Expression, site?: JumpSite): Variable {
    const target = new Variable(typeOf(value));
    this.emit(assign(target, value, site));
    return target;
  }

  compute(operator: Operator, ...args: Operand[]): Operand {
    return this.#simplify(operator, args) ?? this.evaluate(operation(operator, ...args));
  }

  call(callee: HostFunction, ...args: Operand[]): Operand {
    return this.evaluate(call(callee, ...args));
  }

  /** With a site, the operation stays where it is, so that it is reported only if a run gets there. */
  evaluate(value: Operation | Call, site?: JumpSite): Operand {
    const args = value.args as readonly Operand[];
    if (args.every((arg) => typeof arg === "number")) {
      return (value.kind === "call" ? value.callee : operators[value.operator].evaluate)(...args);
    }
    const invariant = site === undefined && args.every((arg) => typeof arg === "number" || arg.invariant);
    const result = invariant ? this.#hoist(value, args) : this.snapshot(value, site);
    this.#definitions.set(result, value);
    return result;
  }

  /** The argument of the operation that gave this result, if it was that operator. */
  argumentOf(result: Operand, operator: Operator): Operand | undefined {
    const definition = typeof result === "number" ? undefined : this.#definitions.get(result);
    if (definition?.kind !== "operation" || definition.operator !== operator) return undefined;
    return definition.args[0] as Operand;
  }

  /** States the derivative of a variable at this point, where no rule can tell it from an operation. */
  differentiate(
    target: Variable,
    sources: readonly (Operand | Element)[],
    slopeIn: (position: number) => Operand,
  ): void {
    const terms = sources.flatMap((source, i) =>
      typeof source === "number" ? [] : [{ source, coefficient: slopeIn(i) }],
    );
    this.emit({ kind: "linear", target, terms });
  }

  /** The outcome of a test, if it is known at this point, or else the test. */
  outcomeOf(test: Operand): Operand {
    const opposite = this.argumentOf(test, "not");
    const outcome = this.#known.get((opposite ?? test) as Variable);
    return outcome === undefined ? test : opposite === undefined ? outcome : 1 - outcome;
  }

  require(given: Operand, error: () => Error): void {
    const test = this.outcomeOf(given);
    if (typeof test !== "number" || !test) this.emit({ kind: "require", test, error });
    this.#assume(test, 1);
  }

  fail(error: () => Error): never {
    this.require(0, error);
    this.lastFailure = error;
    throw unreachable;
  }

  exit(label: Label): never {
    this.emit({ kind: "exit", label });
    this.#exits.set(label, this.#exits.get(label)! + 1);
    this.#openExits++;
    throw unreachable;
  }

  branch(given: Operand, yes: () => void, no: () => void = () => {}): void {
    const test = this.outcomeOf(given);
    const opposite = this.argumentOf(test, "not");
    if (typeof test === "number") (test ? yes : no)();
    else if (opposite !== undefined) this.branch(opposite, no, yes);
    else {
      const side = (outcome: number, write: () => void) =>
        this.#collect(() => {
          this.#assume(test, outcome);
          write();
        });
      this.#enclose(() => {
        const [first, second] = [side(1, yes), side(0, no)];
        this.emit(when(test, first.body, second.body));
        if (first.completes !== second.completes) this.#assume(test, +first.completes);
        return first.completes || second.completes;
      });
    }
  }

  exitUnless(test: Operand, label: Label): void {
    this.branch(
      test,
      () => {},
      () => this.exit(label),
    );
  }

  block(write: (label: Label) => void): void {
    this.#labelled("block", write, this.region);
  }

  loop(write: (label: Label) => void): void {
    this.repeatedly(() => this.#labelled("loop", write));
  }

  /** Writes code that may run many times. */
  repeatedly<Result>(write: () => Result): Result {
    const outer = this.round;
    this.round = Symbol();
    try {
      return write();
    } finally {
      this.round = outer;
    }
  }

  /** Leaves room at this point for statements that are known only later. */
  placeholder(): Statement[] {
    const body: Statement[] = [];
    this.emit({ kind: "block", label: Symbol(), body });
    return body;
  }

  /** Fills a placeholder. */
  within(placeholder: Statement[], write: () => void): void {
    placeholder.push(...this.routine(write));
  }

  /** A comparison of two floats that are known to be ints, and so never move. Nothing for any others. */
  compareInts(operator: "less" | "atMost" | "equal", first: Operand, second: Operand): Operand | undefined {
    const [a, b] = [first, second].map((x) =>
      typeof x === "number" && (x | 0) === x ? x | 0 : this.argumentOf(x, "toFloat"),
    );
    if (a === undefined || b === undefined) return undefined;
    if (operator === "atMost") return this.compute("not", this.compute("lessInts", b, a));
    return this.compute(operator === "less" ? "lessInts" : "equalInts", a, b);
  }

  /** A float that is 0 or 1, as an int. */
  testOf(flag: Operand): Operand {
    return this.argumentOf(flag, "toFloat") ?? this.compute("less", 0, flag);
  }

  /** The statements of a part of the program that runs apart from the others. */
  routine(write: () => void): Statement[] {
    const outer = [this.#known, this.#learned] as const;
    [this.#known, this.#learned] = [new Map(), []];
    try {
      return this.#collect(write).body;
    } finally {
      [this.#known, this.#learned] = outer;
    }
  }

  /** A number that tells an object from all others. */
  numberOf(object: object): number {
    if (!this.#numbers.has(object)) this.#numbers.set(object, this.#numbers.size);
    return this.#numbers.get(object)!;
  }

  keyOf(operands: readonly Operand[]): string {
    const keyOf = (operand: Operand) => (typeof operand === "number" ? operand : `v${this.numberOf(operand)}`);
    return operands.map((operand) => (Object.is(operand, -0) ? "-0" : keyOf(operand))).join();
  }

  #assume(test: Operand, outcome: number): void {
    const opposite = this.argumentOf(test, "not");
    if (opposite !== undefined) this.#assume(opposite, 1 - outcome);
    else if (typeof test !== "number" && !this.#known.has(test)) {
      this.#known.set(test, outcome);
      this.#learned.push(test);
    }
  }

  /** Only what holds for every float, −0 and NaN included. */
  #simplify(operator: Operator, [a, b]: Operand[]): Operand | undefined {
    if ((operator === "multiply" || operator === "divide" || operator === "and") && b === 1) return a;
    if ((operator === "multiply" || operator === "and") && a === 1) return b;
    if (operator === "addInts" && b === 0) return a;
    if (operator === "multiplyInts" && b === 1) return a;
    if (operator === "less" || operator === "atMost" || operator === "equal") return this.compareInts(operator, a!, b!);
    if (operator === "not") return this.argumentOf(a!, "not");
    return operator === "toInt" ? this.argumentOf(a!, "toFloat") : undefined;
  }

  #hoist(value: Operation | Call, args: readonly Operand[]): Variable {
    const key = `${value.kind === "call" ? this.numberOf(value.callee) : value.operator}:${this.keyOf(args)}`;
    let target = this.#invariants.get(key);
    if (target === undefined) {
      target = new Variable(typeOf(value), true);
      this.#invariants.set(key, target);
      this.prepare.push(assign(target, value));
    }
    return target;
  }

  #labelled(kind: "block" | "loop", write: (label: Label) => void, region?: number): void {
    this.#enclose(() => {
      const label = Symbol();
      this.#exits.set(label, 0);
      try {
        const { body, completes } = this.#collect(() => write(label), region);
        this.#body.push({ kind, label, body });
        return this.#exits.get(label)! > 0 || (completes && kind === "block");
      } finally {
        this.#openExits -= this.#exits.get(label)!;
        this.#exits.delete(label);
      }
    });
  }

  /** What follows a statement is in its region unless a path through it exits to somewhere further out. */
  #enclose(write: () => boolean): void {
    const before = this.#openExits;
    if (!write()) throw unreachable;
    if (this.#openExits !== before) this.#region = ++this.#regions;
  }

  #collect(write: () => void, region = ++this.#regions): { body: Statement[]; completes: boolean } {
    const outer = { body: this.#body, region: this.#region, learned: this.#learned.length };
    const body: Statement[] = [];
    this.#body = body;
    this.#region = region;
    try {
      write();
      return { body, completes: true };
    } catch (thrown) {
      if (thrown !== unreachable) throw thrown;
      return { body, completes: false };
    } finally {
      this.#body = outer.body;
      this.#region = outer.region;
      while (this.#learned.length > outer.learned) this.#known.delete(this.#learned.pop()!);
    }
  }
}

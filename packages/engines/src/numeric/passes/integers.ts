import {
  type Expression,
  element,
  type Operator,
  operation,
  type Place,
  type Table,
  Variable,
} from "../ir/expression.ts";
import { Column } from "../ir/heap.ts";
import { assign, forEachStatement, rewrite, type Statement } from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";

type Holder = Variable | Table;

const onInts: Partial<Record<Operator, (a: Expression, b: Expression) => Expression>> = {
  less: (a, b) => operation("lessInts", a, b),
  atMost: (a, b) => operation("not", operation("lessInts", b, a)),
  equal: (a, b) => operation("equalInts", a, b),
};

/**
 * Finds the floats that only ever hold ints, such as addresses, tags, lengths and booleans, and keeps them as ints.
 * Following a link is then one load, with no conversion. A program without objects has little to gain, and is left.
 */
export class Integers {
  readonly #holders = new Set<Holder>();
  readonly #twins = new Map<Variable, Variable>();

  /** `fixed` are those that the host reads or writes. */
  constructor(code: readonly Statement[], fixed: Iterable<Variable>) {
    const usage = new Usage(code);
    const columns = [...usage.tables].filter((table) => table instanceof Column);
    if (columns.length === 0) return;
    const floats = [...usage.variables()].filter((x) => x.type === "float" && !usage.isInTable(x));
    for (const holder of [...columns, ...floats]) this.#holders.add(holder);

    const heirs = new Map<Holder, Holder[]>();
    const lost: Holder[] = [...fixed];
    forEachStatement(code, (statement) => {
      const heir = statement.kind === "assign" && holderOf(statement.target);
      if (!heir) return;
      if (!this.#isInt(statement.value)) lost.push(heir);
      else
        for (const source of sourcesOf(statement.value))
          (heirs.get(source) ?? heirs.set(source, []).get(source)!).push(heir);
    });
    for (const holder of lost)
      if (this.#holders.delete(holder)) for (const heir of heirs.get(holder) ?? []) lost.push(heir);
  }

  has(column: Column): boolean {
    return this.#holders.has(column);
  }

  retype(code: Statement[]): Statement[] {
    if (this.#holders.size === 0) return code;
    return rewrite(code, (statement): Statement[] => {
      if (statement.kind === "if" || statement.kind === "require")
        return [{ ...statement, test: this.#map(statement.test) }];
      if (statement.kind === "switch") return [{ ...statement, index: this.#map(statement.index) }];
      if (statement.kind !== "assign") return [statement];
      const convert = (part: Expression) => (this.#isInt(statement.target) ? this.#asInt(part) : this.#map(part));
      return [assign(convert(statement.target) as Place, convert(statement.value))];
    });
  }

  #isInt(float: Expression): boolean {
    if (typeof float === "number") return Object.is(float | 0, float);
    if (float.kind !== "operation") return float.kind !== "call" && this.#holders.has(holderOf(float)!);
    if (float.operator === "select") return float.args.slice(1).every((arg) => this.#isInt(arg));
    return float.operator === "toFloat";
  }

  #asInt(float: Expression): Expression {
    if (typeof float === "number") return float;
    if (float.kind === "element") return element(float.table, this.#map(float.index));
    if (float.kind === "variable") {
      if (!this.#twins.has(float))
        this.#twins.set(float, Object.assign(new Variable("int", float.invariant), { isAddress: float.isAddress }));
      return this.#twins.get(float)!;
    }
    const [first, ...others] = (float as { args: readonly Expression[] }).args;
    return others.length === 0
      ? this.#map(first!)
      : operation("selectInts", this.#map(first!), ...others.map((arg) => this.#asInt(arg)));
  }

  #map(expression: Expression): Expression {
    if (typeof expression === "number") return expression;
    if (this.#isInt(expression)) return operation("toFloat", this.#asInt(expression));
    if (expression.kind === "variable") return expression;
    if (expression.kind === "slot") return { ...expression, pointer: this.#map(expression.pointer) };
    if (expression.kind === "element") return element(expression.table, this.#map(expression.index));
    const { args } = expression;
    const operator = expression.kind === "operation" ? expression.operator : undefined;
    const convert = operator === "toInt" ? (a: Expression) => a : operator && onInts[operator];
    if (convert && args.every((arg) => this.#isInt(arg)))
      return convert(this.#asInt(args[0]!), this.#asInt(args[1] ?? 0));
    return { ...expression, args: args.map((arg) => this.#map(arg)) };
  }
}

function holderOf(place: Place): Holder | undefined {
  return place.kind === "slot" ? undefined : place.kind === "element" ? place.table : place;
}

/** The holders of which an int is a copy. */
function sourcesOf(value: Expression): Holder[] {
  if (typeof value === "number" || value.kind === "call") return [];
  if (value.kind !== "operation") return [holderOf(value)!];
  return value.operator === "select" ? value.args.slice(1).flatMap(sourcesOf) : [];
}

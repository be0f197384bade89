import { type Expression, element, type Operand, type Place, slot, Table, Variable } from "./expression.ts";
import { Column } from "./heap.ts";
import { assign, mapBodies, type Statement } from "./statement.ts";

/** A copy of some code that can stand beside it: each variable that is its own becomes a new one. */
export function copyOf(code: readonly Statement[], isOwn: (variable: Variable) => boolean): Statement[] {
  const variables = new Map<Variable, Variable>();
  const tables = new Map<Table, Table>();

  const variable = (old: Variable): Variable => {
    if (!isOwn(old)) return old;
    if (!variables.has(old)) variables.set(old, Object.assign(new Variable(old.type), { isAddress: old.isAddress }));
    return variables.get(old)!;
  };
  const operand = (old: Operand): Operand => (typeof old === "number" ? old : variable(old));
  const table = (old: Table): Table => {
    if (!tables.has(old)) {
      const isShared = old instanceof Column || !old.variables.some(isOwn);
      tables.set(old, isShared ? old : new Table(Array.from(old.members, operand)));
    }
    return tables.get(old)!;
  };
  const expression = (old: Expression): Expression => {
    if (typeof old === "number" || old.kind === "variable") return operand(old);
    if (old.kind === "element") return element(table(old.table), expression(old.index));
    return old.kind === "slot" ? slot(expression(old.pointer), old.offset) : { ...old, args: old.args.map(expression) };
  };
  const place = <Kind extends Place>(old: Kind) => expression(old) as Kind;

  const statement = (old: Statement): Statement => {
    switch (old.kind) {
      case "assign":
        return assign(place(old.target), expression(old.value), old.site, old.reached);
      case "if":
      case "require":
        return { ...old, test: expression(old.test) };
      case "switch":
        return { ...old, index: expression(old.index) };
      case "effect":
        return { ...old, target: variable(old.target), args: old.args.map(expression) };
      case "variate": {
        const draw = old.draw && { draw: { ...old.draw, args: old.draw.args.map(operand) } };
        return { ...old, ...draw, target: variable(old.target) };
      }
      case "watch":
        return { ...old, operands: old.operands.map(operand), when: expression(old.when) };
      case "linear": {
        const terms = old.terms.map((term) => ({
          ...term,
          coefficient: expression(term.coefficient),
          source: place(term.source),
        }));
        return { ...old, target: place(old.target), terms };
      }
      case "block":
      case "loop":
      case "exit":
        return { ...old };
    }
  };
  const body = (old: readonly Statement[]): Statement[] => old.map((each) => mapBodies(statement(each), body));
  return body(code);
}

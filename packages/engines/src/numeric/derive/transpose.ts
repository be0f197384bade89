import {
  type Element,
  type Expression,
  operation,
  type Place,
  scaled,
  slot,
  substitute,
  sum,
  Variable,
} from "../ir/expression.ts";
import { assign, type Linear, type Statement } from "../ir/statement.ts";
import { variablesAt } from "./activity.ts";
import type { Shadows } from "./shadows.ts";

/** Linear statements that always run together, with the variables that they put on the tape, in order. */
export interface Stretch {
  readonly statements: Linear[];
  readonly recorded: Variable[];
}

/** A part of an adjoint, and the length of the chain of operations that leads to it. */
interface Share {
  readonly value: Expression;
  readonly depth: number;
}

/** Replaces the variables whose values a linear statement needs: those in its coefficients and indices. */
export function mapOperands({ target, terms }: Linear, replace: (variable: Variable) => Expression): Linear {
  const at = (place: Variable | Element) =>
    place.kind === "element" ? (substitute(place, replace) as Element) : place;
  return {
    kind: "linear",
    target: at(target),
    terms: terms.map(({ coefficient, source }) => ({
      coefficient: substitute(coefficient, replace),
      source: at(source),
    })),
  };
}

/**
 * The code that takes adjoints back over a stretch whose entries begin at `top`. Only the adjoints of shared variables
 * are kept in variables. Additions are held back until an adjoint is needed, which saves adding to 0 and most writes.
 */
export function transpose(
  stretch: Stretch,
  top: Variable,
  adjoints: Shadows,
  isShared: (variable: Variable) => boolean,
): Statement[] {
  const result: Statement[] = [];
  const named = (value: Expression, type: Variable["type"] = "float") => {
    const variable = new Variable(type);
    result.push(assign(variable, value));
    return variable;
  };

  const positions = new Map(stretch.recorded.map((variable, position) => [variable, position]));
  const restored = new Map<Variable, Variable>();
  const restore = (variable: Variable) => {
    if (variable.invariant) return variable;
    const entry = slot(top, positions.get(variable));
    if (!restored.has(variable))
      restored.set(variable, named(variable.type === "int" ? operation("toInt", entry) : entry, variable.type));
    return restored.get(variable)!;
  };

  /** Where there is an entry, it is the whole of the adjoint, whatever the adjoint's variable holds. */
  const pending = new Map<Variable, Share[]>();
  const sharesOf = (variable: Variable) =>
    pending.get(variable) ?? (isShared(variable) ? [{ value: adjoints.of(variable), depth: 0 }] : []);
  const flush = (variables: readonly Variable[]) => {
    for (const variable of variables) {
      if (pending.has(variable) && isShared(variable))
        result.push(assign(adjoints.of(variable) as Place, total(sharesOf(variable)).value));
      pending.delete(variable);
    }
  };
  const take = (target: Variable | Element): Share | undefined => {
    if (target.kind === "element") {
      flush(variablesAt(target));
      const value = named(adjoints.of(target));
      result.push(assign(adjoints.of(target) as Place, 0));
      return { value, depth: 0 };
    }
    const { value, depth } = total(sharesOf(target));
    pending.set(target, []);
    return value === 0 ? undefined : { value: named(value), depth };
  };
  const give = (source: Variable | Element, share: Share) => {
    if (source.kind === "variable") pending.set(source, [...sharesOf(source), share]);
    else {
      flush(variablesAt(source));
      result.push(assign(adjoints.of(source) as Place, sum([adjoints.of(source), share.value])));
    }
  };

  const firstUses = new Map<Variable | Element, Linear>();
  for (const statement of stretch.statements.toReversed())
    for (const place of placesIn(statement)) firstUses.set(place, statement);

  for (const statement of stretch.statements.toReversed()) {
    const { target, terms } = mapOperands(statement, restore);
    const adjoint = take(target);
    for (const { coefficient, source } of adjoint === undefined ? [] : terms) {
      const value = scaled(coefficient, adjoint!.value);
      const isFree = coefficient === 1 || coefficient === -1;
      give(source, isFree ? { value, depth: adjoint!.depth } : { value: named(value), depth: adjoint!.depth + 1 });
    }
    // Writing an adjoint as soon as it is complete frees its register.
    flush(
      placesIn(statement).filter(
        (place): place is Variable => place.kind === "variable" && firstUses.get(place) === statement,
      ),
    );
  }
  return result;
}

function placesIn({ target, terms }: Linear): (Variable | Element)[] {
  return [target, ...terms.map(({ source }) => source)];
}

/** Adds last the share that is ready last, since the longest chain sets the pace of a sweep. */
function total(shares: readonly Share[]): Share {
  const inOrder = shares.toSorted((a, b) => a.depth - b.depth);
  const depth = inOrder.reduce((sofar, share, i) => (i === 0 ? share.depth : Math.max(sofar, share.depth) + 1), 0);
  return { value: sum(inOrder.map(({ value }) => value)), depth };
}

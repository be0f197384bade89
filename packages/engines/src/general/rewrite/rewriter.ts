import type { AnyNode, Node } from "acorn";
import { generate } from "astring";
import { NotCompilable } from "../../engine.ts";
import type { SourceFunction } from "../../source/source-function.ts";
import { isAtom, mapChildren, type NodeOf, propertyName, verbatim } from "./syntax.ts";
import type { Variables } from "./variables.ts";

/** How each kind of node is rewritten: to an expression's code, to a node, or (`undefined`) child by child. */
export type Rules = {
  readonly [Type in AnyNode["type"]]?: (node: NodeOf<Type>, rewriter: Rewriter) => string | AnyNode | undefined;
};

/** The temporary variables of one function body. None lives longer than a statement, so they are reused. */
interface Frame {
  inUse: number;
  most: number;
  readonly isArrow: boolean;
  borrowsThis: boolean;
}

function isNamespace(value: unknown): value is Record<string, unknown> {
  return (
    value === Math ||
    (typeof value === "object" && value !== null && Reflect.get(value, Symbol.toStringTag) === "Module")
  );
}

/** Walks one function and keeps what its rules share. Every name that it makes up begins with `$$`. */
export class Rewriter {
  readonly source: SourceFunction;
  readonly variables: Variables;
  /** Values from outside the function, which the code knows as `$$v0`, `$$v1`, …. */
  readonly links: unknown[] = [];
  /** For each class around the present node, the symbols that stand for its private names. */
  readonly privateScopes: ReadonlyMap<string, symbol>[] = [];
  readonly #rules: Rules;
  readonly #addLocation: (node: Node) => number;
  readonly #frames: Frame[] = [];

  constructor(source: SourceFunction, variables: Variables, rules: Rules, addLocation: (node: Node) => number) {
    this.source = source;
    this.variables = variables;
    this.#rules = rules;
    this.#addLocation = addLocation;
  }

  rewrite = (node: AnyNode): AnyNode => {
    if (/Statement$/.test(node.type)) this.#frames.at(-1)!.inUse = 0;
    const result = this.#rules[node.type]?.(node as never, this) ?? mapChildren(node, this.rewrite);
    return typeof result === "string" ? verbatim(`(${result})`) : result;
  };

  /** The rewritten code of an expression, safe to use as an operand. */
  code(node: AnyNode): string {
    const rewritten = this.rewrite(node);
    const code = generate(rewritten);
    return rewritten.type === "Identifier" || rewritten.type === "Super" ? code : `(${code})`;
  }

  /** Evaluates nodes in order. `steps` is the code for that, to which an expression that uses `names` is appended. */
  operands(nodes: readonly AnyNode[]): { steps: string; names: string[] } {
    let steps = "";
    const names = nodes.map((node, position) => {
      const staysPut = isAtom(node) && (node.type !== "Identifier" || nodes.slice(position).every(isAtom));
      if (staysPut) return this.code(node);
      const name = this.temporary();
      steps += `${name} = ${this.code(node)}, `;
      return name;
    });
    return { steps, names };
  }

  temporary(): string {
    const frame = this.#frames.at(-1)!;
    frame.most = Math.max(frame.most, ++frame.inUse);
    return `$$${frame.inUse}`;
  }

  /** Rewrites a body that has temporaries of its own. `declaration` declares them, and is empty if there is none. */
  inFrame<Result>(isArrow: boolean, work: () => Result): { result: Result; declaration: string; borrowsThis: boolean } {
    const frame: Frame = { inUse: 0, most: 0, isArrow, borrowsThis: false };
    this.#frames.push(frame);
    const result = work();
    this.#frames.pop();
    const names = Array.from({ length: frame.most }, (_, index) => `$$${index + 1}`);
    return { result, declaration: names.length > 0 ? `var ${names.join(", ")}` : "", borrowsThis: frame.borrowsThis };
  }

  /** Notes that the arrow functions around a `this` take it from outside themselves. */
  useThis(node: Node): void {
    const owner = this.#frames.findLastIndex((frame) => !frame.isArrow);
    if (owner < 0) this.refuse("an arrow function takes `this` from outside the model", node);
    for (const frame of this.#frames.slice(owner + 1)) frame.borrowsThis = true;
  }

  location(node: Node): number {
    return this.#addLocation(node);
  }

  /** What an outer variable holds, or a member of `Math` or of a module. */
  outerValue(node: AnyNode): { readonly value: unknown } | undefined {
    if (node.type === "Identifier") return this.variables.isFree(node) ? this.source.lookup(node.name) : undefined;
    if (node.type !== "MemberExpression") return undefined;
    const [owner, name] = [this.outerValue(node.object)?.value, propertyName(node)];
    return isNamespace(owner) && name !== undefined ? { value: owner[name] } : undefined;
  }

  /** The code for a value from outside. An object or function is brought in when the code first reaches it. */
  link(value: unknown, node: Node): string {
    if (!this.links.some((linked) => Object.is(linked, value))) this.links.push(value);
    const index = this.links.findIndex((linked) => Object.is(linked, value));
    const name = `$$v${index}`;
    if (Object(value) !== value) return name;
    return `(${name} ?? ($$tracker.at = ${this.location(node)}, ${name} = $$bring($$links[${index}])))`;
  }

  privateKey(node: NodeOf<"PrivateIdentifier">): string {
    const key = this.privateScopes.findLast((scope) => scope.has(node.name))?.get(node.name);
    return key ? this.link(key, node) : this.refuse(`#${node.name} is used apart from its class`, node);
  }

  refuse(reason: string, node: Node): never {
    throw new NotCompilable(reason, () => this.source.placeOf(node));
  }
}

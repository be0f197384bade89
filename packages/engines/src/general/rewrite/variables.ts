import type { AnyNode, Node } from "acorn";
import { analyze, type Reference, type ScopeManager } from "eslint-scope";

/** Which names in a function belong to it, and which lie outside. */
export class Variables {
  readonly #scopes: ScopeManager;
  readonly #free: Map<unknown, Reference>;

  constructor(root: Node) {
    const program = { type: "Program", body: [{ type: "ExpressionStatement", expression: root }] };
    // As a module, for strict scoping; `optimistic` because the rewritten code cannot reach `eval`.
    this.#scopes = analyze(program as never, {
      ecmaVersion: 2024,
      sourceType: "module",
      optimistic: true,
      fallback: "iteration",
    });
    this.#free = new Map(this.#scopes.globalScope!.through.map((reference) => [reference.identifier, reference]));
  }

  isFree(node: AnyNode): boolean {
    return this.#free.has(node);
  }

  /** The first outer variable that is assigned to. */
  assignedOutside(): Node | undefined {
    return [...this.#free.values()].find((reference) => reference.isWrite())?.identifier as Node | undefined;
  }

  declaredNames(): string[] {
    return this.#scopes.scopes.flatMap((scope) => scope.variables.map(({ name }) => name));
  }

  /** Whether an inner function uses a variable of a function around it. */
  captures(inner: Node): boolean {
    return this.#scopes.acquire(inner as never)!.through.some(({ identifier }) => !this.#free.has(identifier));
  }

  /** Whether a named function refers to itself by that name. */
  usesOwnName(root: Node): boolean {
    const scope = this.#scopes.acquire(root as never)!;
    return scope.functionExpressionScope && scope.variables[0]!.references.length > 0;
  }
}

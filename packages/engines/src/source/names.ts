import type { AnyNode, Node } from "acorn";
import { fullAncestor } from "acorn-walk";

/** How a function and those within it use each name. Scopes are ignored, which errs on the safe side. */
export class Names {
  readonly #reads = new Map<string, number>();
  readonly #declarations = new Map<string, number>();
  readonly #assigned = new Set<string>();

  constructor(root: Node) {
    const count = (counts: Map<string, number>, name: string) => counts.set(name, (counts.get(name) ?? 0) + 1);
    fullAncestor(root, (visited, _state, ancestors, role) => {
      const node = visited as AnyNode;
      if (node.type !== "Identifier") return;
      const around = ancestors as AnyNode[];
      const user = around.findLast(({ type }) => !/^Identifier$|Pattern$|^RestElement$/.test(type))!;
      const isTarget = role === "VariablePattern" || user.type === "UpdateExpression";
      if (/^For(In|Of)Statement$/.test(user.type) && (user as { left: Node }).left.end >= node.end)
        this.#assigned.add(node.name);
      else if (!isTarget) count(this.#reads, node.name);
      else if (/^(Assignment|Update)Expression$/.test(user.type)) this.#assigned.add(node.name);
      else {
        count(this.#declarations, node.name);
        const declaration = around[around.indexOf(user) - 1];
        if (declaration?.type === "VariableDeclaration" && declaration.kind === "var") this.#assigned.add(node.name);
      }
    });
  }

  reads(name: string): number {
    return this.#reads.get(name) ?? 0;
  }

  isDeclared(name: string): boolean {
    return this.#declarations.has(name);
  }

  /** Whether two variables have this name. */
  isAmbiguous(name: string): boolean {
    return (this.#declarations.get(name) ?? 0) > 1;
  }

  /** Whether it stands for one value wherever it is in scope. */
  isSteady(name: string): boolean {
    return !this.#assigned.has(name) && !this.isAmbiguous(name);
  }
}

import type { Node } from "acorn";

/** A function or class of the user's, parsed, with access to what it closes over. */
export interface SourceFunction {
  /** A FunctionExpression, ArrowFunctionExpression or ClassExpression. A method is given as a FunctionExpression. */
  readonly node: Node;
  /** The present value of a free variable, globals included; `undefined` where no scope has the name. */
  lookup(name: string): { readonly value: unknown } | undefined;
  /** `file:line` of a node within it, as the user wrote it. Slow: keep it for messages. */
  placeOf(node: Node): string;
  /** The code of a node within it, in short. */
  textOf(node: Node): string;
}

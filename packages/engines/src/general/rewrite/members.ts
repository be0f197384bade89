import type { AnyNode } from "acorn";
import { replacedMethodNames } from "../runtime/methods.ts";
import { arePlain, untracked } from "./operators.ts";
import type { Rewriter, Rules } from "./rewriter.ts";
import { isAtom, type NodeOf, propertyName, verbatim } from "./syntax.ts";

type Member = NodeOf<"MemberExpression">;
type Call = NodeOf<"CallExpression" | "NewExpression">;

/** `.name` or `[key]`. */
export function accessor({ property, computed }: Member, rewriter: Rewriter): string {
  if (property.type === "PrivateIdentifier") return `[${rewriter.privateKey(property)}]`;
  return computed ? `[${untracked(property, rewriter, "key")}]` : `.${(property as NodeOf<"Identifier">).name}`;
}

/** Reads a property that may hold a built-in method, and gives the method's replacement instead. */
function replacedMethod(object: string, member: Member, rewriter: Rewriter): string {
  return `$$method(${object === "super" ? object : `$$plain(${object})`}${accessor(member, rewriter)})`;
}

/** Notes the location once a node has been evaluated, so that the function about to be called can name its caller. */
function marking(node: AnyNode, mark: string, rewriter: Rewriter): string {
  if (node.type === "SpreadElement") return `...${marking(node.argument, mark, rewriter)}`;
  if (isAtom(node) || /Function/.test(node.type)) return `(${mark}, ${rewriter.code(node)})`;
  const name = rewriter.temporary();
  return `(${name} = ${rewriter.code(node)}, ${mark}, ${name})`;
}

function argumentList({ arguments: nodes }: Call, mark: string, rewriter: Rewriter): string[] {
  return nodes.map((node, position) => {
    if (position === nodes.length - 1) return marking(node, mark, rewriter);
    return node.type === "SpreadElement" ? `...${rewriter.code(node.argument)}` : rewriter.code(node);
  });
}

function methodCall(node: Call, callee: Member, mark: string, rewriter: Rewriter): string {
  const name = propertyName(callee);
  const mayBeReplaced = name === undefined ? callee.computed : replacedMethodNames.has(name);
  const isSuper = callee.object.type === "Super";
  const object = isSuper ? rewriter.code(callee.object) : rewriter.temporary();
  const steps = isSuper ? "" : `${object} = ${rewriter.code(callee.object)}, `;
  const method = mayBeReplaced ? replacedMethod(object, callee, rewriter) : object + accessor(callee, rewriter);
  const args = argumentList(node, mark, rewriter);
  const before = args.length === 0 ? `${steps}${mark}, ` : steps;
  return mayBeReplaced
    ? `${before}${method}.call(${[isSuper ? "this" : object, ...args]})`
    : `${before}${method}(${args})`;
}

/** A call of a function of `Math`, which plain numbers make directly. */
function mathCall(node: Call, name: string, mark: string, rewriter: Rewriter): string {
  const { steps, names } = rewriter.operands(node.arguments);
  return `${steps}${arePlain(names)} ? $$Math.${name}(${names}) : ${rewriter.code(node.callee)}(${names.with(-1, `(${mark}, ${names.at(-1)})`)})`;
}

function call(node: Call, rewriter: Rewriter): string {
  const { callee } = node;
  const mark = `$$tracker.at = ${rewriter.location(callee)}`;
  const known = rewriter.outerValue(callee)?.value;
  const isListed = node.arguments.length > 0 && node.arguments.every(({ type }) => type !== "SpreadElement");
  if (known === Array && isListed && node.arguments.length === 1) {
    return `new ${rewriter.code(callee)}(${untracked(node.arguments[0]!, rewriter, "length")})`;
  }
  if (node.type === "CallExpression") {
    const isMath = typeof known === "function" && known !== Math.random && Reflect.get(Math, known.name) === known;
    if (isMath && isListed) return mathCall(node, known.name, mark, rewriter);
    if (callee.type === "MemberExpression" && known === undefined) return methodCall(node, callee, mark, rewriter);
  }
  const target =
    node.arguments.length === 0 && callee.type !== "Super" ? marking(callee, mark, rewriter) : rewriter.code(callee);
  return `${node.type === "NewExpression" ? "new " : ""}${target}(${argumentList(node, mark, rewriter)})`;
}

/** Takes the first `?.` out of a chain: gives the value that it tests, and the chain with `name` in that value's place. */
function splitChain(node: AnyNode, name: string, rewriter: Rewriter): { tested: string; rest: AnyNode } | undefined {
  if (node.type === "MemberExpression") {
    const inner = splitChain(node.object, name, rewriter);
    if (inner) return { ...inner, rest: { ...node, object: inner.rest } as AnyNode };
    if (!node.optional) return undefined;
    return {
      tested: `${name} = ${rewriter.code(node.object)}`,
      rest: { ...node, optional: false, object: standIn(name, node.object) },
    };
  }
  if (node.type !== "CallExpression") return undefined;
  const { callee } = node;
  const inner = splitChain(callee, name, rewriter);
  if (inner) return { ...inner, rest: { ...node, callee: inner.rest } as AnyNode };
  if (!node.optional) return undefined;
  if (callee.type !== "MemberExpression") {
    return {
      tested: `${name} = ${rewriter.code(callee)}`,
      rest: { ...node, optional: false, callee: standIn(name, callee) },
    };
  }
  const isSuper = callee.object.type === "Super";
  const receiver = isSuper ? "this" : rewriter.temporary();
  const steps = isSuper ? "" : `${receiver} = ${rewriter.code(callee.object)}, `;
  const method = replacedMethod(isSuper ? rewriter.code(callee.object) : receiver, callee, rewriter);
  const bound = standIn(`${name}.call.bind(${name}, ${receiver})`, callee);
  return { tested: `${steps}${name} = ${method}`, rest: { ...node, optional: false, callee: bound } };
}

/** Code that takes the place of a node, and keeps its position for messages. */
function standIn(code: string, { start, end }: AnyNode): NodeOf<"Identifier"> {
  return { ...verbatim(code), start, end };
}

function chain(node: AnyNode, rewriter: Rewriter): string {
  const split = splitChain(node, rewriter.temporary(), rewriter);
  return split ? `(${split.tested}) == null ? void 0 : ${chain(split.rest, rewriter)}` : rewriter.code(node);
}

export const memberRules: Rules = {
  Identifier(node, rewriter) {
    if (!rewriter.variables.isFree(node)) return undefined;
    const outer = rewriter.outerValue(node);
    return outer ? rewriter.link(outer.value, node) : `$$undeclared(${rewriter.location(node)})`;
  },

  MemberExpression(node, rewriter) {
    const outer = rewriter.outerValue(node);
    if (outer) return rewriter.link(outer.value, node);
    const [object, name] = [rewriter.code(node.object), propertyName(node)];
    if (name === "constructor" || replacedMethodNames.has(name ?? "")) return replacedMethod(object, node, rewriter);
    // A number has no `value`, which `item.value ?? item` relies on.
    return (name === "value" && object !== "super" ? `$$plain(${object})` : object) + accessor(node, rewriter);
  },

  CallExpression: call,
  NewExpression: call,
  ChainExpression: (node, rewriter) => chain(node.expression, rewriter),

  TaggedTemplateExpression: (node, rewriter) => rewriter.refuse("a tagged template is not followed", node),
  ImportExpression: (node, rewriter) => rewriter.refuse("a module is imported while the model runs", node),
  MetaProperty: (node, rewriter) =>
    node.meta.name === "new" ? node : rewriter.refuse("`import.meta` is not followed", node),
};

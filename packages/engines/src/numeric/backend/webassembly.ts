import type { Expression, HostFunction, Slot } from "../ir/expression.ts";
import type { BasicStatement, Label, Statement } from "../ir/statement.ts";
import { Usage } from "../ir/usage.ts";
import type { Backend, Executable } from "./backend.ts";
import { shareLocals } from "./locals.ts";
import { type Links, WasmExpressions } from "./wasm-expressions.ts";
import { type Bytes, i32, moduleOf, op, PAGE_SIZE, type Signature, valueType } from "./wasm-format.ts";

/** A module's imports, of which the first throws one of `errors`, and its constants, which follow the heap. */
class Host implements Links {
  readonly constants: number[] = [];
  readonly #offsets = new Map<number | "-0", number>();
  readonly #indices = new Map<HostFunction, number>();
  readonly #heapSize: number;
  readonly errors: (() => Error)[] = [];
  readonly functions: HostFunction[] = [
    (index) => {
      throw this.errors[index]!();
    },
  ];
  readonly signatures: Signature[] = [{ takes: [valueType.int], gives: [] }];

  constructor(heapSize: number) {
    this.#heapSize = heapSize;
  }

  offsetOf(constant: number): number {
    const key = Object.is(constant, -0) ? "-0" : constant;
    if (!this.#offsets.has(key)) this.#offsets.set(key, 8 * (this.#heapSize + this.constants.push(constant) - 1));
    return this.#offsets.get(key)!;
  }

  indexOf(callee: HostFunction, arity: number, type: number): number {
    if (!this.#indices.has(callee)) {
      this.#indices.set(callee, this.functions.push(callee) - 1);
      this.signatures.push({ takes: new Array(arity).fill(type), gives: [type] });
    }
    return this.#indices.get(callee)!;
  }
}

/** Throws where the platform has no WebAssembly with SIMD, or no room for another memory. */
export const webAssembly: Backend = <Name extends string>(
  routines: Readonly<Record<Name, readonly BasicStatement[]>>,
  heapSize: number,
) => {
  const host = new Host(heapSize);
  const bodies = Object.entries<readonly BasicStatement[]>(routines).map(([name, body]) => [name, bodyOf(body, host)]);
  const bytes = moduleOf(
    host.signatures,
    Object.fromEntries(bodies),
    Math.ceil((8 * (heapSize + host.constants.length)) / PAGE_SIZE),
  );
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
    host: Object.fromEntries(host.functions.entries()),
  });
  const memory = exports.memory as WebAssembly.Memory;
  const executable = {
    heap: new Float64Array(memory.buffer),
    routines: exports as Executable<Name>["routines"],
    grow(size: number) {
      memory.grow(Math.ceil((8 * size - memory.buffer.byteLength) / PAGE_SIZE));
      executable.heap = new Float64Array(memory.buffer);
    },
  };
  executable.heap.set(host.constants, heapSize);
  return executable;
};

function bodyOf(routine: readonly BasicStatement[], host: Host): Bytes {
  const expressions = new WasmExpressions(host, shareLocals(routine));
  const usage = new Usage(routine);
  const int = (expression: Expression) => expressions.value(expression, "int");

  /** `labels` has one entry for each open construct, innermost first, since a branch names its target by depth. */
  const translate = (body: readonly Statement[], labels: readonly (Label | undefined)[]): Bytes =>
    (body as readonly BasicStatement[]).map((statement): Bytes => {
      const within = (inner: readonly Statement[], ...opened: (Label | undefined)[]) =>
        translate(inner, [...opened, ...labels]);
      switch (statement.kind) {
        case "assign": {
          const { target, value } = statement;
          if (target.kind !== "variable") {
            const { type } = target as Slot;
            return expressions.access(
              target as Slot,
              expressions.value(value, type),
              type === "int" ? op.storeInt : op.store,
            );
          }
          return [
            usage.writes(target) === 1 ? expressions.assignMask(target, value) : [],
            expressions.value(value, target.type),
            op.set(expressions.localOf(target)),
          ];
        }
        case "if":
          return [
            int(statement.test),
            op.if,
            within(statement.yes, undefined),
            op.else,
            within(statement.no, undefined),
            op.end,
          ];
        case "block":
          return [op.block, within(statement.body, statement.label), op.end];
        case "loop":
          return [op.block, op.loop, within(statement.body, undefined, statement.label), op.branch(0), op.end, op.end];
        case "exit":
          return op.branch(labels.indexOf(statement.label));
        case "switch": {
          const { index, cases } = statement;
          const afterTable = cases.map((inner, i) => [
            op.end,
            within(inner, ...new Array<undefined>(cases.length - i).fill(undefined)),
            op.branch(cases.length - 1 - i),
          ]);
          return [op.block, cases.map(() => op.block), int(index), op.branchTable(cases.length), afterTable, op.end];
        }
        case "require":
          return [
            int(statement.test),
            i32.eqz,
            op.if,
            op.int(host.errors.push(statement.error) - 1),
            op.call(0),
            op.unreachable,
            op.end,
          ];
        case "effect": {
          const { target, callee, args } = statement;
          return [
            args.map(int),
            op.call(host.indexOf(callee, args.length, valueType.int)),
            op.set(expressions.localOf(target)),
          ];
        }
        default:
          return statement satisfies never;
      }
    });

  const code = translate(routine, []);
  return [expressions.declarations(), code, op.end];
}

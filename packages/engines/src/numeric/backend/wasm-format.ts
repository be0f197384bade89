// The parts of WebAssembly's binary format that the backend writes (WebAssembly Core Specification 2.0, §5).

/** Bytes, nested in any way. */
export type Bytes = number | readonly Bytes[];

export const valueType = { int: 0x7f, float: 0x7c, vector: 0x7b } as const;

/** LEB128. */
function unsigned(value: number): Bytes {
  return value < 128 ? value : [(value % 128) + 128, unsigned(Math.floor(value / 128))];
}

function signed(value: number): Bytes {
  return value >= -64 && value < 64 ? value & 127 : [(value & 127) | 128, signed(value >> 7)];
}

function flat(bytes: Bytes, into: number[] = []): number[] {
  if (typeof bytes === "number") into.push(bytes);
  else for (let i = 0; i < bytes.length; i++) flat(bytes[i]!, into);
  return into;
}

export function vector(items: readonly Bytes[]): Bytes {
  return [unsigned(items.length), items];
}

function sized(bytes: Bytes): Bytes {
  return vector(flat(bytes));
}

function nameOf(text: string): Bytes {
  return vector([...new TextEncoder().encode(text)]);
}

const simd = (code: number): Bytes => [0xfd, unsigned(code)];
const noResult = 0x40;

export const op = {
  unreachable: 0x00,
  block: [0x02, noResult],
  loop: [0x03, noResult],
  if: [0x04, noResult],
  else: 0x05,
  end: 0x0b,
  branch: (depth: number): Bytes => [0x0c, unsigned(depth)],
  /** The last of `count` depths is also the default. */
  branchTable: (count: number): Bytes => [
    0x0e,
    unsigned(count - 1),
    Array.from({ length: count }, (_, i) => unsigned(i)),
  ],
  call: (index: number): Bytes => [0x10, unsigned(index)],
  get: (local: number): Bytes => [0x20, unsigned(local)],
  set: (local: number): Bytes => [0x21, unsigned(local)],
  load: (offset: number): Bytes => [0x2b, 3, unsigned(offset)],
  store: (offset: number): Bytes => [0x39, 3, unsigned(offset)],
  loadInt: (offset: number): Bytes => [0x28, 2, unsigned(offset)],
  storeInt: (offset: number): Bytes => [0x36, 2, unsigned(offset)],
  select: 0x1b,
  int: (value: number): Bytes => [0x41, signed(value)],
  zero: [0x44, 0, 0, 0, 0, 0, 0, 0, 0],
} as const;

export const i32 = {
  eqz: 0x45,
  eq: 0x46,
  lt: 0x48,
  ltUnsigned: 0x49,
  add: 0x6a,
  sub: 0x6b,
  mul: 0x6c,
  and: 0x71,
  or: 0x72,
  xor: 0x73,
  shl: 0x74,
  shr: 0x75,
  wrap: 0xa7,
} as const;

export const f64 = {
  eq: 0x61,
  lt: 0x63,
  le: 0x65,
  abs: 0x99,
  neg: 0x9a,
  ceil: 0x9b,
  floor: 0x9c,
  trunc: 0x9d,
  sqrt: 0x9f,
  add: 0xa0,
  sub: 0xa1,
  mul: 0xa2,
  div: 0xa3,
  convert: 0xb7,
  reinterpret: 0xbd,
} as const;

export const v128 = {
  loadSplat: (offset: number): Bytes => [simd(0x0a), 3, unsigned(offset)],
  splatInt: simd(0x11),
  splat: simd(0x14),
  firstLane: [simd(0x21), 0],
  eq: simd(0x47),
  ne: simd(0x48),
  lt: simd(0x49),
  le: simd(0x4b),
  not: simd(0x4d),
  and: simd(0x4e),
  andNot: simd(0x4f),
  or: simd(0x50),
  bitSelect: simd(0x52),
  pmin: simd(0xf6),
  pmax: simd(0xf7),
} as const;

export interface Signature {
  readonly takes: readonly number[];
  readonly gives: readonly number[];
}

export const PAGE_SIZE = 2 ** 16;

/** A module that imports its functions as `host[0]`, `host[1]`, … and exports its routines and `memory`. */
export function moduleOf(
  imports: readonly Signature[],
  routines: Readonly<Record<string, Bytes>>,
  pages: number,
): Uint8Array<ArrayBuffer> {
  const section = (id: number, items: readonly Bytes[]): Bytes => [id, sized(vector(items))];
  const types = [...imports, { takes: [], gives: [] }].map(({ takes, gives }) => [0x60, vector(takes), vector(gives)]);
  const names = Object.keys(routines);
  const exports = names.map((name, i) => [nameOf(name), 0, unsigned(imports.length + i)]);
  return new Uint8Array(
    flat([
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, types),
      section(
        2,
        imports.map((_, i) => [nameOf("host"), nameOf(String(i)), 0, unsigned(i)]),
      ),
      section(
        3,
        names.map(() => unsigned(imports.length)),
      ),
      section(5, [[0, unsigned(pages)]]),
      section(7, [...exports, [nameOf("memory"), 2, 0]]),
      section(10, Object.values(routines).map(sized)),
    ]),
  );
}

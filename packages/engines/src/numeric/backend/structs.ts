import { type Expression, type Slot, slot, type Table } from "../ir/expression.ts";
import { Column, type Struct } from "../ir/heap.ts";

/** What the collector must know of a kind of object. */
export interface StructLayout {
  readonly id: number;
  size: number;
  /** Where in it addresses lie. */
  readonly addresses: Slot[];
}

/** Places the columns that a program uses within their objects. With adjoints, those take the odd addresses. */
export class Structs {
  readonly all: StructLayout[] = [];
  /** How far apart two values lie. */
  readonly spacing: number;
  readonly #layouts = new Map<Struct, StructLayout>();
  readonly #slots = new Map<Column, Slot>();

  constructor(tables: Iterable<Table>, holdsInts: (column: Column) => boolean) {
    const columns = [...tables].filter((table) => table instanceof Column);
    this.spacing = columns.some(({ isAdjoint }) => isAdjoint) ? 2 : 1;
    const counts = new Map<Struct, [values: number, adjoints: number]>();
    for (const column of columns) {
      const count = counts.get(column.struct) ?? [0, 0];
      counts.set(column.struct, count);
      const lane = column.isAdjoint ? 1 : 0;
      const [layout, offset] = [this.of(column.struct), this.spacing * count[lane]++ + lane];
      const place = slot(0, offset, holdsInts(column) ? "int" : "float");
      this.#slots.set(column, place);
      layout.size = this.spacing * Math.max(...count);
      if (column.holdsAddresses) layout.addresses.push(place);
    }
  }

  of(struct: Struct): StructLayout {
    if (!this.#layouts.has(struct)) {
      this.all.push({ id: this.all.length, size: this.spacing, addresses: [] });
      this.#layouts.set(struct, this.all.at(-1)!);
    }
    return this.#layouts.get(struct)!;
  }

  /** Whether the program uses a column. */
  has(column: Column): boolean {
    return this.#slots.has(column);
  }

  slotOf(column: Column, address: Expression): Slot {
    return { ...this.#slots.get(column)!, pointer: address };
  }
}

import { nearestName } from "@monro/simulation";
import type { Kind } from "../cells/kinds.ts";
import { quote, quoteAll, refuse } from "../refusal.ts";
import { type Column, wordsOf } from "./column.ts";
import type { Table } from "./table.ts";

/** A part that a column may play, and how to recognise that column. */
export interface Role {
  /** The flag that names the column. */
  readonly flag: string;
  /** What it holds, for messages. */
  readonly holds: string;
  /** What its cells may look like. */
  readonly kinds: readonly Kind[];
  /** Patterns for the words of its header, the surest first. */
  readonly names: readonly RegExp[];
  /** Headers that match by accident. */
  readonly except?: RegExp;
}

/** In place of a column's name, this says that the table has no such column. */
export const NONE = "none";

const IDENTIFIER = /^(unit|item|asset|job|session|row|record|obs|case|unnamed \d+)$|\b(id|serial|index|idx|key|no|nr)$/;

/** Whether a column labels rows, by its header or by counting 1, 2, 3. */
export function isIdentifier({ words, sample }: Column): boolean {
  return IDENTIFIER.test(words) || (sample.length > 3 && sample.every((cell, row) => +cell === row + +sample[0]!));
}

/** Whether a header's words fit any of some roles. */
export function namesAny(roles: Readonly<Record<string, Role>>): (words: string) => boolean {
  const patterns = Object.values(roles).flatMap((role) => role.names);
  return (words) => words.length < 40 && patterns.some((pattern) => pattern.test(words));
}

/** Gives each role its column, and no column two roles. */
export class ColumnPicker {
  private readonly table: Table;
  private readonly taken = new Map<Column, string>();

  constructor(table: Table) {
    this.table = table;
  }

  /** The columns that have no role yet. */
  get free(): Column[] {
    return this.table.columns.filter((column) => !this.taken.has(column));
  }

  /** The column that a flag names, by header or by number, if the flag was given. */
  named(flag: string, given: string | number | undefined): Column | undefined {
    if (given === undefined) return undefined;
    const { columns, name } = this.table;
    const wanted = String(given).trim();
    const squeezed = wordsOf(wanted).replaceAll(" ", "");
    const matches = [
      columns.filter((column) => column.name === wanted),
      columns.filter((column) => squeezed !== "" && column.words.replaceAll(" ", "") === squeezed),
      columns.filter((column) => column.index + 1 === Number(wanted)),
    ].find((some) => some.length > 0);
    if (!matches) {
      const near = nearestName(wanted, this.headers(columns));
      const hint = near === undefined ? "" : ` Did you mean ${quote(near)}?`;
      refuse(`${flag}: ${quote(name)} has no column ${quote(wanted)}.${hint} ${this.listing()}`);
    }
    if (matches.length > 1) {
      const numbers = matches.map(({ index }) => index + 1).join(" or ");
      refuse(`${quote(name)} has several columns named ${quote(wanted)}. Give ${flag} the number: ${numbers}.`);
    }
    const other = this.taken.get(matches[0]!);
    if (other) refuse(`${other} and ${flag} both name the column ${quote(matches[0]!.name)}.`);
    return this.take(flag, matches[0]!);
  }

  /** As `named`, for a column that a table may lack. */
  optional(flag: string, given: string | number | undefined): Column | undefined {
    return given === NONE ? undefined : this.named(flag, given);
  }

  /** Those of some free columns whose headers fit a role best. */
  candidates({ kinds, names, except }: Role, among: readonly Column[] = this.free): Column[] {
    const fitting = among.filter(
      ({ kind, words }) => kinds.includes(kind) && !except?.test(words) && !IDENTIFIER.test(words),
    );
    return names.map((name) => fitting.filter(({ words }) => name.test(words))).find((some) => some.length > 0) ?? [];
  }

  /**
   * The column for a role: from the first of `lists` that has any or, without lists, by its header.
   * Refuses to choose between several.
   */
  find(role: Role, ...lists: readonly (readonly Column[])[]): Column | undefined {
    const candidates = lists.length === 0 ? this.candidates(role) : (lists.find((some) => some.length > 0) ?? []);
    if (candidates.length > 1) {
      refuse(
        `In ${quote(this.table.name)}, any of the columns ${quoteAll(this.headers(candidates))} could hold ` +
          `${role.holds}. Name one with ${role.flag}.`,
      );
    }
    return candidates[0] && this.take(role.flag, candidates[0]);
  }

  /** Refuses the file for want of a column. */
  refuseMissing(role: Role): never {
    const faulty = this.free.find(({ fault }) => fault);
    return refuse(
      `Cannot tell which column of ${quote(this.table.name)} holds ${role.holds}. Name it with ${role.flag}. ` +
        this.listing() +
        (faulty ? ` In ${faulty.fault}.` : ""),
    );
  }

  /** Gives a column to the role with this flag. */
  take(flag: string, column: Column): Column {
    this.taken.set(column, flag);
    return column;
  }

  private headers(columns: readonly Column[]): string[] {
    return columns.map(({ name }) => name);
  }

  private listing(): string {
    return `The columns are ${quoteAll(this.headers(this.table.columns))}.`;
  }
}

import { hashOf } from "./intrinsics.ts";

/** An entry is in the chain of its bucket, and in the list of all entries in the order of their insertion. */
interface Entry {
  readonly key: unknown;
  value: unknown;
  inChain: Entry | undefined;
  earlier: Entry | undefined;
  later: Entry | undefined;
  isRemoved: boolean;
}

/** What `Map` and `Set` share: a hash table that keeps its order, and may change while it is looped over. */
export class HashTable {
  size = 0;
  private readonly buckets: (Entry | undefined)[] = [undefined, undefined, undefined, undefined];
  private oldestEntry: Entry | undefined = undefined;
  private newestEntry: Entry | undefined = undefined;

  has(key: unknown): boolean {
    return this.entryFor(key) !== undefined;
  }

  delete(key: unknown): boolean {
    const entry = this.entryFor(key);
    if (entry !== undefined) this.removeEntry(entry);
    return entry !== undefined;
  }

  clear(): void {
    while (this.newestEntry !== undefined) this.removeEntry(this.newestEntry);
  }

  *keys(): Generator<unknown> {
    for (const entry of this.allEntries()) yield entry.key;
  }

  protected *allEntries(): Generator<Entry> {
    for (let entry = this.oldestEntry; entry !== undefined; ) {
      yield entry;
      // An entry that was removed still knows the one before it.
      let kept: Entry | undefined = entry;
      while (kept?.isRemoved) kept = kept.earlier;
      entry = kept === undefined ? this.oldestEntry : kept.later;
    }
  }

  protected entryFor(key: unknown): Entry | undefined {
    let entry = this.buckets[this.bucketOf(key)];
    while (entry !== undefined && entry.key !== key) entry = entry.inChain;
    return entry;
  }

  protected putEntry(given: unknown, value: unknown): void {
    const known = this.entryFor(given);
    if (known !== undefined) {
      known.value = value;
      return;
    }
    if (++this.size > this.buckets.length) this.rehash();
    // A key of −0 is kept as 0.
    const key = typeof given === "number" ? given + 0 : given;
    const earlier = this.newestEntry;
    const entry: Entry = { key, value, inChain: undefined, earlier, later: undefined, isRemoved: false };
    this.newestEntry = entry;
    if (earlier === undefined) this.oldestEntry = entry;
    else earlier.later = entry;
    this.chainEntry(entry);
  }

  private bucketOf(key: unknown): number {
    return hashOf(key) & (this.buckets.length - 1);
  }

  private chainEntry(entry: Entry): void {
    const bucket = this.bucketOf(entry.key);
    entry.inChain = this.buckets[bucket];
    this.buckets[bucket] = entry;
  }

  private rehash(): void {
    for (let i = 0, { length } = this.buckets; i < length; i++) {
      this.buckets[i] = undefined;
      this.buckets.push(undefined);
    }
    for (let entry = this.oldestEntry; entry !== undefined; entry = entry.later) this.chainEntry(entry);
  }

  private removeEntry(entry: Entry): void {
    const bucket = this.bucketOf(entry.key);
    let before = this.buckets[bucket]!;
    if (before === entry) this.buckets[bucket] = entry.inChain;
    else {
      while (before.inChain !== entry) before = before.inChain!;
      before.inChain = entry.inChain;
    }
    const { earlier, later } = entry;
    if (earlier === undefined) this.oldestEntry = later;
    else earlier.later = later;
    if (later === undefined) this.newestEntry = earlier;
    else later.earlier = earlier;
    entry.isRemoved = true;
    entry.later = undefined;
    entry.inChain = undefined;
    this.size--;
  }
}

export class HashMap extends HashTable {
  constructor(entries?: Iterable<[unknown, unknown]> | null) {
    super();
    for (const [key, value] of entries ?? []) this.putEntry(key, value);
  }

  get(key: unknown): unknown {
    return this.entryFor(key)?.value;
  }

  set(key: unknown, value: unknown): this {
    this.putEntry(key, value);
    return this;
  }

  forEach(visit: (value: unknown, key: unknown, map: this) => void, self: unknown): void {
    for (const entry of this.allEntries()) visit.call(self, entry.value, entry.key, this);
  }

  *values(): Generator<unknown> {
    for (const entry of this.allEntries()) yield entry.value;
  }

  *entries(): Generator<[unknown, unknown]> {
    for (const entry of this.allEntries()) yield [entry.key, entry.value];
  }

  [Symbol.iterator](): Generator<[unknown, unknown]> {
    return this.entries();
  }
}

export class HashSet extends HashTable {
  constructor(items?: Iterable<unknown> | null) {
    super();
    for (const item of items ?? []) this.putEntry(item, undefined);
  }

  add(item: unknown): this {
    this.putEntry(item, undefined);
    return this;
  }

  forEach(visit: (value: unknown, key: unknown, set: this) => void, self: unknown): void {
    for (const item of this.keys()) visit.call(self, item, item, this);
  }

  values(): Generator<unknown> {
    return this.keys();
  }

  [Symbol.iterator](): Generator<unknown> {
    return this.keys();
  }
}

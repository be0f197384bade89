export type Fields = Record<PropertyKey, unknown>;

/** Code written out for objects of one class with one list of fields, so that each is read by a fixed name. */
export interface Layout {
  fits(object: object): boolean;
  blank(): Fields;
  fill(copy: Fields, original: Fields, visit: (value: unknown) => unknown): void;
  same(first: Fields, second: Fields, same: (first: unknown, second: unknown) => boolean): boolean;
}

/** Whether the object holds nothing but its own writable fields. */
function isOrdinary(object: object): boolean {
  const isData = (key: PropertyKey): boolean => {
    const { writable, enumerable } = Object.getOwnPropertyDescriptor(object, key)!;
    return writable === true && (enumerable === true || typeof key === "symbol") && key !== "__proto__";
  };
  return Object.prototype.toString.call(object) === "[object Object]" && Reflect.ownKeys(object).every(isData);
}

/** The layout of a record or class instance; undefined for any other object. Private fields are symbols here. */
export function layoutOf(object: object): Layout | undefined {
  if (!isOrdinary(object)) return undefined;
  const prototype = Object.getPrototypeOf(object);
  const keys = Reflect.ownKeys(object);
  const listed: string[] = [];
  for (const key in object) listed.push(key);
  const names = keys.map((key, index) => (typeof key === "symbol" ? `keys[${index}]` : JSON.stringify(key)));
  const copied = (name: string): string =>
    `value = original[${name}]; copy[${name}] = typeof value === "number" ? value : visit(value);`;
  const equal = (name: string): string =>
    `(first[${name}] === second[${name}] || same(first[${name}], second[${name}]))`;
  const literal = `{ ${names.map((name) => `[${name}]: null`.replace(/^\[(".*")\]/s, "$1")).join(", ")} }`;
  const source = `
    function Blank() {}
    Blank.prototype = prototype;
    return {
      fits(object) {
        if (Object.getPrototypeOf(object) !== prototype) return false;
        let count = 0;
        for (const key in object) if (key !== listed[count++]) return false;
        return count === listed.length;
      },
      blank: () => (${prototype === Object.prototype ? literal : prototype === null ? "Object.create(null)" : "new Blank()"}),
      fill(copy, original, visit) { let value; ${names.map(copied).join("\n")} },
      same: (first, second, same) => ${[...names.map(equal), "true"].join(" && ")},
    };`;
  return new Function("prototype", "keys", "listed", source)(prototype, keys, listed);
}

/** What the JavaScript engine knows of a function beyond its text. */
export interface Inspection {
  /** A copy of the variables of each scope around the function, innermost first; the last is the global object. */
  readonly scopes: readonly object[];
  /** `file:line` of a position in the function's text, through the script's source map. */
  placeAt(offset: number): string;
}

/** Only Node lets a program look into a closure. */
export function inspect(_fn: object): Inspection | undefined {
  return undefined;
}

/** The names, with their `#`, and the values of an object's private fields, in the order of their definition. */
export function privateFieldsOf(_object: object): [string, unknown][] {
  return [];
}

/** What stands behind a bound function or a proxy: its target, then its `this` and arguments, or its handler. */
export function boundPartsOf(_fn: object): unknown[] {
  return [];
}

export function isProxy(_object: object): boolean {
  return false;
}

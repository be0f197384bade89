/**
 * Renaming a class, as tsx does to every one, leaves it in a form in which V8 cannot optimize its `super()` call, so
 * that `new` takes microseconds. Extending the class once restores the fast form.
 */
export function keepFast<Class extends abstract new (...values: never[]) => object>(derived: Class): Class {
  void class extends (derived as unknown as ObjectConstructor) {};
  return derived;
}

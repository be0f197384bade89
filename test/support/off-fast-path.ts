/** The same model, with a call that only the general compiler follows. */
export function offFastPath(model) {
  const name = model.step ? "step" : "simulate";
  const original = model[name];
  return { ...model, [name]: (a, b, c) => /a/.test("a") && original(a, b, c) };
}

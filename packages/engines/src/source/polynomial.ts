/** Coefficients by monomial. A monomial is the names of its factors, in order, with line breaks between. */
export type Polynomial = ReadonlyMap<string, number>;

const SEPARATOR = "\n";
/** Coefficients that cancel to within a few dozen roundings of a double cancel exactly. */
const ROUNDING = 2 ** -47;

export function constantPolynomial(value: number): Polynomial {
  return new Map(value === 0 ? [] : [["", value]]);
}

export function unknownPolynomial(name: string): Polynomial {
  return new Map([[name, 1]]);
}

/** a + factor × b */
export function plus(a: Polynomial, b: Polynomial, factor = 1): Polynomial {
  const total = new Map(a);
  for (const [monomial, coefficient] of b) addTerm(total, monomial, factor * coefficient);
  return total;
}

export function times(a: Polynomial, b: Polynomial): Polynomial {
  const product = new Map<string, number>();
  for (const [first, x] of a) {
    for (const [second, y] of b)
      addTerm(product, [...factorsOf(first), ...factorsOf(second)].sort().join(SEPARATOR), x * y);
  }
  return product;
}

export function textOfPolynomial(polynomial: Polynomial): string {
  return [...polynomial]
    .map(([monomial, coefficient]) => `${coefficient}*${monomial}`)
    .sort()
    .join("+");
}

/** True only if `polynomial` is a multiple of `gap`, and so is 0 wherever `gap` is. */
export function vanishesWith(polynomial: Polynomial, gap: Polynomial): boolean {
  // Long division by the last monomial in graded lexicographic order, which leaves no remainder of a multiple.
  const [divisor] = [...gap.keys()]
    .filter((monomial) => monomial !== "")
    .sort((a, b) => factorsOf(b).length - factorsOf(a).length || (a < b ? -1 : 1));
  let remainder = polynomial;
  for (let steps = 0; remainder.size > 0; steps++) {
    if (divisor === undefined || steps > 100) return false;
    const term = [...remainder].find(([monomial]) => quotientOf(monomial, divisor) !== undefined);
    if (term === undefined) return false;
    const quotient = new Map([[quotientOf(term[0], divisor)!, term[1] / gap.get(divisor)!]]);
    remainder = plus(remainder, times(quotient, gap), -1);
  }
  return true;
}

function addTerm(polynomial: Map<string, number>, monomial: string, coefficient: number): void {
  const total = (polynomial.get(monomial) ?? 0) + coefficient;
  if (Math.abs(total) <= ROUNDING * Math.abs(coefficient)) polynomial.delete(monomial);
  else polynomial.set(monomial, total);
}

function factorsOf(monomial: string): string[] {
  return monomial === "" ? [] : monomial.split(SEPARATOR);
}

function quotientOf(monomial: string, divisor: string): string | undefined {
  const left = factorsOf(monomial);
  for (const factor of factorsOf(divisor)) {
    if (!left.includes(factor)) return undefined;
    left.splice(left.indexOf(factor), 1);
  }
  return left.join(SEPARATOR);
}

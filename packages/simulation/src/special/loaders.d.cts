declare const loaders: {
  betainc(): typeof import("@stdlib/math-base-special-betainc");
  betaincinv(): typeof import("@stdlib/math-base-special-betaincinv");
  betaln(): typeof import("@stdlib/math-base-special-betaln");
  digamma(): typeof import("@stdlib/math-base-special-digamma");
  erfc(): typeof import("@stdlib/math-base-special-erfc");
  gammainc(): typeof import("@stdlib/math-base-special-gammainc");
  gammaincinv(): typeof import("@stdlib/math-base-special-gammaincinv");
  gammaincTemme(): (shape: number, x: number) => number;
  gammaln(): typeof import("@stdlib/math-base-special-gammaln");
};
export = loaders;

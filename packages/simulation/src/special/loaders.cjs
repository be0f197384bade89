// These libraries are some 400 files, which most runs never need. `require` is the one way to load them late and
// synchronously that both Node and a bundler understand.
module.exports = {
  betainc: () => require("@stdlib/math-base-special-betainc"),
  betaincinv: () => require("@stdlib/math-base-special-betaincinv"),
  betaln: () => require("@stdlib/math-base-special-betaln"),
  digamma: () => require("@stdlib/math-base-special-digamma"),
  erfc: () => require("@stdlib/math-base-special-erfc"),
  gammainc: () => require("@stdlib/math-base-special-gammainc"),
  gammaincinv: () => require("@stdlib/math-base-special-gammaincinv"),
  gammaincTemme: () => require("@stdlib/math-base-special-gammainc/lib/igamma_temme_large.js"),
  gammaln: () => require("@stdlib/math-base-special-gammaln"),
};

export { default as betainc } from "@stdlib/math-base-special-betainc";
export { default as betaincinv } from "@stdlib/math-base-special-betaincinv";
export { default as betaln } from "@stdlib/math-base-special-betaln";
export { default as digamma } from "@stdlib/math-base-special-digamma";
export { default as erfc } from "@stdlib/math-base-special-erfc";
export { default as gammainc } from "@stdlib/math-base-special-gammainc";
export { default as gammaincinv } from "@stdlib/math-base-special-gammaincinv";
export { default as gammaln } from "@stdlib/math-base-special-gammaln";

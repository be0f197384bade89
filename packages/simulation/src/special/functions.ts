import loaders from "./loaders.cjs";

function onFirstCall<Args extends unknown[]>(load: () => (...args: Args) => number): (...args: Args) => number {
  let loaded: ((...args: Args) => number) | undefined;
  return (...args) => {
    loaded ??= load();
    return loaded(...args);
  };
}

export const betainc = onFirstCall(loaders.betainc);
export const betaincinv = onFirstCall(loaders.betaincinv);
export const betaln = onFirstCall(loaders.betaln);
export const digamma = onFirstCall(loaders.digamma);
export const erfc = onFirstCall(loaders.erfc);
export const gammainc = onFirstCall(loaders.gammainc);
export const gammaincinv = onFirstCall(loaders.gammaincinv);
export const gammaincTemme = onFirstCall(loaders.gammaincTemme);
export const gammaln = onFirstCall(loaders.gammaln);

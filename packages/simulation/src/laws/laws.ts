import { bernoulli } from "./bernoulli.ts";
import { beta } from "./beta.ts";
import { binomial } from "./binomial.ts";
import { categorical } from "./categorical.ts";
import { empirical } from "./empirical.ts";
import { exponential } from "./exponential.ts";
import { gamma } from "./gamma.ts";
import { geometric } from "./geometric.ts";
import { lognormal } from "./lognormal.ts";
import { normal } from "./normal.ts";
import { poisson } from "./poisson.ts";
import { triangular } from "./triangular.ts";
import { uniform } from "./uniform.ts";
import { weibull } from "./weibull.ts";

/** Every law, under the name of its method of `random`. */
export const laws = {
  bernoulli,
  beta,
  binomial,
  categorical,
  empirical,
  exponential,
  gamma,
  geometric,
  lognormal,
  normal,
  poisson,
  triangular,
  uniform,
  weibull,
} as const;

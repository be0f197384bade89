"""Fits each table on standard input with lifelines, and finds its discounted optima with SciPy."""
import json
import sys

import numpy as np
from lifelines import LogNormalFitter, WeibullFitter
from scipy import integrate, optimize, stats


def fitted(fitter, entry, lower, upper):
    options = {"ftol": 1e-14}
    if np.all((lower == upper) | np.isinf(upper)):
        return fitter.fit(lower, np.isfinite(upper), entry=entry, fit_options=options)
    return fitter.fit_interval_censoring(np.maximum(lower, 1e-9), upper, fit_options=options)


def best_age(present_value):
    return optimize.minimize_scalar(present_value, bounds=(1, 60), options={"xatol": 1e-8}).x


def figures(rows, at, rate):
    entry, lower, upper = np.nan_to_num(np.array(rows, dtype=float), nan=np.inf, posinf=np.inf).T
    weibull, lognormal = (fitted(fitter(), entry, lower, upper) for fitter in (WeibullFitter, LogNormalFitter))
    law = stats.weibull_min(weibull.rho_, scale=weibull.lambda_)

    def discounted(density, age):
        return integrate.quad(lambda t: np.exp(-rate * t) * density(t), 0, age)[0]

    def renewed(age):
        failure, planned = discounted(law.pdf, age), np.exp(-rate * age) * law.sf(age)
        return (5 * failure + planned) / (1 - failure - planned)

    def repaired(age):
        repairs = discounted(lambda t: law.pdf(t) / law.sf(t), age)
        return (0.4 * repairs + np.exp(-rate * age)) / (1 - np.exp(-rate * age))

    return {
        "shape": weibull.rho_,
        "scale": weibull.lambda_,
        "mu": lognormal.mu_,
        "sigma": lognormal.sigma_,
        "B10": weibull.percentile(0.9),
        "reliability": float(weibull.predict(at)),
        "discounted age": best_age(renewed),
        "discounted age with repairs": best_age(repaired),
    }


asked = json.load(sys.stdin)
print(json.dumps([figures(rows, asked["at"], asked["rate"]) for rows in asked["tables"]]))

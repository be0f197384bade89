"""The network of test/cases/policies/lost-sales.mjs, trained with Adam in JAX on one core.

Its arguments are pairs such as 400:1, the steps of Adam and a seed. It prints the weights that each ends with. Its
settings are a rate of 0.02 that falls in a straight line, and 8 windows of 64 periods.
"""
import json
import os
import sys

os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false"
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

import jax
import jax.numpy as jnp
import numpy as np

LEAD, UNITS, WINDOWS, PERIODS = 4, 16, 8, 64
START = 0.3 * np.sin(1 + np.arange(97) ** 2 * 12.9898)


def cost(w, stock, demands):
    inner, bias, outer = w[:64].reshape(UNITS, LEAD), w[64:80], w[80:96]

    def period(stock, demand):
        order = jnp.maximum(0, w[96] + 4 + jnp.tanh((stock - 5) / 5 @ inner.T + bias) @ outer)
        left = jnp.maximum(0, stock[:, 0] - demand)
        lost = jnp.maximum(0, demand - stock[:, 0])
        return jnp.stack([left + stock[:, 1], stock[:, 2], stock[:, 3], order], axis=1), left + 9 * lost

    stock, costs = jax.lax.scan(period, stock, demands)
    return costs.mean(), stock


@jax.jit
def train(demands):
    def step(carried, inputs):
        w, mean, square, stock = carried
        n, own = inputs
        gradient, stock = jax.grad(cost, has_aux=True)(w, stock, own)
        mean, square = 0.9 * mean + 0.1 * gradient, 0.999 * square + 0.001 * gradient**2
        rate = 0.02 * (1 - (n - 1) / len(demands))
        w = w - rate * (mean / (1 - 0.9**n)) / (jnp.sqrt(square / (1 - 0.999**n)) + 1e-8)
        return (w, mean, square, stock), None

    first = (jnp.float32(START), jnp.zeros(97), jnp.zeros(97), jnp.full((WINDOWS, LEAD), 5.0))
    return jax.lax.scan(step, first, (jnp.arange(1.0, len(demands) + 1), demands))[0][0]


def trained(steps, seed):
    # NumPy's demands save JAX the compiling of a Poisson sampler.
    demands = np.random.default_rng(seed).poisson(5, (steps, PERIODS, WINDOWS)).astype(np.float32)
    return train(demands).tolist()


print(json.dumps([trained(*map(int, pair.split(":"))) for pair in sys.argv[1:]]))

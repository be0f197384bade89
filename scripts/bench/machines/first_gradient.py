"""Starts a peer, compiles the M/M/1 queue with its derivative, and runs it over 100 customers."""

import sys

import numpy as np

services, gaps = np.random.default_rng(1).exponential(size=(2, 100))

if sys.argv[1] == "numba":
    import numba

    @numba.njit
    def gradient(service):
        wait = slope = total = 0.0
        for customer in range(100):
            wait += service * services[customer]
            slope += services[customer]
            total += slope
            wait -= gaps[customer]
            if wait < 0:
                wait = slope = 0.0
        return total / 100

else:
    import jax

    @jax.jit
    @jax.grad
    def gradient(service):
        def serve(wait, draws):
            sojourn = wait + service * draws[0]
            return jax.numpy.maximum(sojourn - draws[1], 0), sojourn

        return jax.lax.scan(serve, 0.0, (services, gaps))[1].mean()


print(float(gradient(0.5)))

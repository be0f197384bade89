"""The models of by-hand.c in JAX: `scan` for the steps and reverse mode for the derivatives, in double precision."""
import os

os.environ["JAX_ENABLE_X64"] = "1"
os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false"
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

import jax
import jax.numpy as jnp
from jax.lax import scan
from serve import serve

CHAIN = 20_000


def mm1(service, key):
    def customer(wait, draws):
        sojourn = wait + service[0] * draws[0]
        return jnp.maximum(sojourn - draws[1], 0), sojourn

    return scan(customer, 0.0, jax.random.exponential(key, (CHAIN, 2)))[1].mean()


def tandem(rates, key):
    """Takes one station at a time, which is quicker in JAX than one customer at a time."""

    def customer(free, times):
        leaves = jnp.maximum(free, times[0]) + times[1]
        return leaves, leaves

    def station(reaches, work):
        leaves = scan(customer, 0.0, (reaches, work))[1]
        return leaves, (leaves - reaches).mean()

    draws = jax.random.exponential(key, (rates.size + 1, CHAIN))
    sojourns = scan(station, draws[0].cumsum(), draws[1:] / rates[:, None])[1]
    return sojourns @ (1.0 + jnp.arange(rates.size) % 8)


def group(thresholds, key):
    def visit(state, drawn):
        age, life = state
        life = jnp.where(age == 0, drawn, life)
        due = jnp.minimum(life, thresholds[0]) - age
        first = due.argmin()
        renewed = (jnp.arange(5) == first) | (age + due[first] >= thresholds[1])
        cost = 2.0 + 4 * (life[first] < thresholds[0]) + renewed.sum()
        return (jnp.where(renewed, 0, age + due[first]), life), (cost, due[first])

    lives = jax.random.exponential(key, (CHAIN, 5)) ** (1 / 3)
    costs, times = scan(visit, (jnp.zeros(5), jnp.zeros(5)), lives)[1]
    return costs.sum() / times.sum()


def over_chains(model, parameters):
    differentiated = jax.jit(jax.value_and_grad(model))
    theta = jnp.array(parameters)

    def run(count):
        answers = [differentiated(theta, jax.random.key(chain)) for chain in range(-(-count // CHAIN))]
        return [sum(numbers) / len(answers) for numbers in zip(*((float(mean), slopes.item(0)) for mean, slopes in answers))]

    return run


serve({
    "mm1": over_chains(mm1, [0.5]),
    "tandem8": over_chains(tandem, [2.0] * 8),
    "tandem64": over_chains(tandem, [2.0] * 64),
    "group": over_chains(group, [0.9, 0.5]),
})

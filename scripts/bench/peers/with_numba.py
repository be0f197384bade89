"""The models of by-hand.c in numba, with the same derivatives, and NumPy's ziggurat for the exponentials."""
import numpy as np
from numba import njit
from serve import serve

CHAIN = 20_000


@njit
def mm1(random, customers):
    wait = wait_slope = total = total_slope = 0.0
    for _ in range(customers):
        work = random.standard_exponential()
        sojourn = wait + 0.5 * work
        slope = wait_slope + work
        total += sojourn
        total_slope += slope
        wait = max(sojourn - random.standard_exponential(), 0.0)
        wait_slope = slope * (wait > 0)
    return total / customers, total_slope / customers


@njit
def tandem(random, customers, stations):
    mean = np.full(stations, 0.5)
    weight = 1.0 + np.arange(stations) % 8
    work = np.empty((CHAIN, stations))
    waited = np.empty((CHAIN, stations), np.uint8)
    slopes = np.zeros(stations)
    total = 0.0
    chains = -(-customers // CHAIN)
    for _ in range(chains):
        leaves = np.zeros(stations)
        arrives = 0.0
        for n in range(CHAIN):
            arrives += random.standard_exponential()
            reaches = arrives
            for i in range(stations):
                work[n, i] = random.standard_exponential()
                waited[n, i] = leaves[i] > reaches
                leaves[i] = max(leaves[i], reaches) + mean[i] * work[n, i]
                total += weight[i] * (leaves[i] - reaches)
                reaches = leaves[i]
        adjoint = np.zeros(stations)
        for n in range(CHAIN - 1, -1, -1):
            onward = 0.0
            for i in range(stations - 1, -1, -1):
                of_leaving = adjoint[i] + onward + weight[i]
                slopes[i] += of_leaving * work[n, i]
                adjoint[i] = waited[n, i] * of_leaving
                onward = of_leaving - adjoint[i] - weight[i]
    return total / (chains * CHAIN), -mean[0] ** 2 * slopes[0] / (chains * CHAIN)


@njit
def group(random, visits):
    components, limit, opportunity = 5, 0.9, 0.5
    age, age_slope, life = np.zeros(components), np.zeros(components), np.zeros(components)
    cost = time = time_slope = 0.0
    for _ in range(visits):
        soonest, first = np.inf, 0
        for i in range(components):
            drawn = random.weibull(3.0)
            life[i] = drawn if age[i] == 0 else life[i]
            due = min(life[i], limit) - age[i]
            if due < soonest:
                soonest, first = due, i
        failed = life[first] < limit
        soonest_slope = 1.0 - failed - age_slope[first]
        cost += 2 + 4 * failed
        for i in range(components):
            kept = (i != first) & (age[i] + soonest < opportunity)
            age[i] = kept * (age[i] + soonest)
            age_slope[i] = kept * (age_slope[i] + soonest_slope)
            cost += 1 - kept
        time += soonest
        time_slope += soonest_slope
    return cost / time, -cost * time_slope / time**2


generator = np.random.default_rng(1)
serve({
    "mm1": lambda count: mm1(generator, count),
    "tandem8": lambda count: tandem(generator, count, 8),
    "tandem64": lambda count: tandem(generator, count, 64),
    "group": lambda count: group(generator, count),
})

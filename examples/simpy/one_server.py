"""A queue with one server, in SimPy. Takes a mean service time and a seed, and prints the mean time in the system."""

import random
import sys

import simpy

CUSTOMERS = 1000

service, seed = float(sys.argv[1]), int(sys.argv[2])
draws = random.Random(seed)
env = simpy.Environment()
server = simpy.Resource(env)
times = []


def customer(work):
    arrival = env.now
    with server.request() as turn:
        yield turn
        yield env.timeout(work)
    times.append(env.now - arrival)


def arrivals():
    for _ in range(CUSTOMERS):
        yield env.timeout(draws.expovariate(1))
        # Drawn on arrival, so that each customer gets the same random numbers whatever the service time.
        env.process(customer(service * draws.expovariate(1)))


env.process(arrivals())
env.run()
print(sum(times) / len(times))

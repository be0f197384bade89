"""The benchmark's models as SimPy processes. They give the mean alone, without a derivative."""
from random import Random

import simpy
from serve import serve

random = Random(1)


def tandem(customers, stations):
    environment = simpy.Environment()
    servers = [simpy.Resource(environment) for _ in range(stations)]
    total = 0.0

    def customer():
        nonlocal total
        for i, server in enumerate(servers):
            reaches = environment.now
            with server.request() as turn:
                yield turn
                yield environment.timeout(random.expovariate(2))
            total += (1 + i % 8) * (environment.now - reaches)

    def arrivals():
        for _ in range(customers):
            environment.process(customer())
            yield environment.timeout(random.expovariate(1))

    environment.process(arrivals())
    environment.run()
    return [total / customers]


def source_and_server(customers):
    environment = simpy.Environment()
    line = simpy.Store(environment)
    total = 0.0

    def source():
        for _ in range(customers):
            yield environment.timeout(random.expovariate(1))
            yield line.put(environment.now)

    def server():
        nonlocal total
        while True:
            arrival = yield line.get()
            yield environment.timeout(random.expovariate(2))
            total += environment.now - arrival

    environment.process(source())
    environment.process(server())
    environment.run()
    return [total / customers]


def group(visits):
    environment = simpy.Environment()
    limit, opportunity = 0.9, 0.5
    installed = [0.0] * 5
    finished = environment.event()
    cost = made = 0

    def component(i):
        nonlocal cost, made
        while True:
            installed[i] = environment.now
            life = random.weibullvariate(1, 3)
            try:
                yield environment.timeout(min(life, limit))
            except simpy.Interrupt:
                cost += 1
                continue
            cost += 3 + 4 * (life < limit)
            for other, process in enumerate(components):
                if other != i and environment.now - installed[other] >= opportunity:
                    process.interrupt()
            made += 1
            if made == visits:
                finished.succeed()

    components = [environment.process(component(i)) for i in range(5)]
    environment.run(finished)
    return [cost / environment.now]


def priority(events):
    """Each customer makes two events: an arrival and a departure."""
    environment = simpy.Environment()
    server = simpy.PriorityResource(environment)
    cost = 0.0

    def customer(urgent):
        nonlocal cost
        arrives = environment.now
        with server.request(priority=0 if urgent else 1) as turn:
            yield turn
            yield environment.timeout(random.expovariate(2))
        cost += (4 if urgent else 1) * (environment.now - arrives)

    def arrivals():
        for _ in range(events // 2):
            environment.process(customer(random.random() < 0.3))
            yield environment.timeout(random.expovariate(1))

    environment.process(arrivals())
    environment.run()
    return [cost / environment.now]


serve({
    "source-and-server": source_and_server,
    "mm1": lambda count: tandem(count, 1),
    "tandem8": lambda count: tandem(count, 8),
    "tandem64": lambda count: tandem(count, 64),
    "group": group,
    "priority": priority,
})

"""Runs three models in SimPy, and writes their inputs and events to events.json for ../simpy.test.ts.

Customers come in groups with equal needs, and machines fail together, so both runs have ties. In the second, all
times are whole numbers, so unrelated events tie as well. Run it with Python 3 and SimPy 4.
"""

import json
import random
from pathlib import Path

import simpy


def bank(env, note, customers):
    """Two tellers, two priorities, and customers who give up."""
    tellers = simpy.PriorityResource(env, 2)

    def customer(name, priority, patience, service):
        with tellers.request(priority) as request:
            yield request | env.timeout(patience)
            if not request.triggered:
                return note(f"{name} gives up")
            note(f"{name} is served")
            yield env.timeout(service)
            note(f"{name} leaves")

    def source():
        for name, (gap, *needs) in enumerate(customers):
            if gap > 0:
                yield env.timeout(gap)
            note(f"{name} arrives")
            env.process(customer(name, *needs))

    env.process(source())


def shop(env, note, machines):
    """Machines are interrupted by failures, and their repairs preempt the repairer's other work."""
    repairer = simpy.PreemptiveResource(env, 1)
    broken = set()

    def use(time, priority):
        while time > 0:
            with repairer.request(priority) as request:
                yield request
                began = env.now
                try:
                    yield env.timeout(time)
                    time = 0
                except simpy.Interrupt:
                    time -= env.now - began

    def machine(name, work):
        for time in work:
            while time > 0:
                began = env.now
                try:
                    yield env.timeout(time)
                    time = 0
                except simpy.Interrupt:
                    time -= env.now - began
                    note(f"{name} fails")
                    broken.add(name)
                    yield from use(3, 1)
                    broken.remove(name)
                    note(f"{name} is repaired")
            note(f"{name} makes a part")
        broken.add(name)

    def failures(name, process, lives):
        for life in lives:
            yield env.timeout(life)
            if name not in broken:
                process.interrupt()

    def other_work():
        for _ in range(8):
            yield from use(7, 2)
            note("other work is done")

    for name, plan in enumerate(machines):
        env.process(failures(name, env.process(machine(name, plan["work"])), plan["lives"]))
    env.process(other_work())


def line(env, note, jobs):
    """Two stations with a buffer of two between them. The second draws paint from a tank that is topped up."""
    buffer = simpy.Store(env, 2)
    paint = simpy.Container(env, 12, 6)

    def cutter():
        for name, (cut, _, _) in enumerate(jobs):
            yield env.timeout(cut)
            yield buffer.put(name)
            note(f"{name} is cut")

    def painter():
        while True:
            name = yield buffer.get()
            yield paint.get(jobs[name][2])
            note(f"{name} has paint")
            yield env.timeout(jobs[name][1])
            note(f"{name} is painted")

    def supplier():
        for _ in range(40):
            yield env.timeout(4)
            yield paint.put(5)
            note("paint is delivered")

    for process in (cutter, painter, supplier):
        env.process(process())


def events_of(model, inputs):
    env = simpy.Environment()
    events = []
    model(env, lambda text: events.append([env.now, text]), inputs)
    env.run()
    return {"inputs": inputs, "events": events}


whole = random.Random(1).randint


def fine(low, high):
    """A multiple of 2^-20, so that sums are exact."""
    return whole(low << 20, high << 20) / (1 << 20)


def runs_with(time, classes):
    customers = []
    for _ in range(30):
        needs = [whole(1, classes), time(1, 6), time(1, 7)]
        customers += [[time(1, 4), *needs]] + [[0, *needs]] * whole(0, 2)
    power_cuts = [time(5, 20) for _ in range(10)]
    machines = [{"work": [time(2, 6) for _ in range(20)], "lives": power_cuts} for _ in range(3)]
    jobs = [[time(1, 4), time(1, 4), whole(1, 6)] for _ in range(50)]
    return {"bank": events_of(bank, customers), "shop": events_of(shop, machines), "line": events_of(line, jobs)}


runs = {"simpy": simpy.__version__, "fine": runs_with(fine, 2), "whole": runs_with(whole, 1)}
Path(__file__).with_name("events.json").write_text(json.dumps(runs) + "\n")

"""Answers the benchmark's "name count" lines with [seconds, mean, slope], as by-hand.c does."""
import json
import sys
import time


def serve(models):
    print("ready", flush=True)
    for line in sys.stdin:
        name, count = line.split()
        start = time.process_time()
        answer = [float(number) for number in models[name](int(count))]
        print(json.dumps([time.process_time() - start, *answer]), flush=True)

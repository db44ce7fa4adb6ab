"""Prints the processor seconds of a fit of N simulations that each take 1 ms, and their number."""
import os
import sys
import time

import posterity


def simulate(theta, rng):
    end = time.process_time() + 0.001
    values = rng.normal(theta["mu"], 1, 100)
    while time.process_time() < end:
        pass
    return values


start = sum(os.times()[:4])
method = {"name": "abc-rejection", "simulations": int(sys.argv[1])}
prior = {"mu": {"dist": "normal", "mean": 0, "sd": 1}}
fit = posterity.fit(simulate, prior, [0] * 100, summaries=["mean"], method=method, seed=1, threads=1)
print(sum(os.times()[:4]) - start, fit.result["simulations"]["total"])

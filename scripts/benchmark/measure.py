"""One measurement in a process of its own, so that caches and peak memory belong to it alone.

python measure.py CONTESTANT PROGRAM [EFFORT] prints the figures as JSON.
"""

import json
import sys

import contestants
from graphs import cubic_maxcut

import mdqi_cirq


def load(name):
    """An example, or cubicN for a random graph with N edges."""
    if name.startswith("cubic"):
        return cubic_maxcut(int(name.removeprefix("cubic")), degree=2)
    return mdqi_cirq.load(f"example:{name}")


if __name__ == "__main__":
    contestant, problem = getattr(contestants, sys.argv[1]), load(sys.argv[2])
    # A program that is in no table loads the libraries and the kernels.
    triangle = mdqi_cirq.Problem([[1, 1, 0], [0, 1, 1], [1, 0, 1]], targets=1)
    if contestant in (contestants.ours, contestants.ours_allocation):
        contestants.ours(cubic_maxcut(18, degree=1))
    else:
        contestant(triangle)
    figures = contestant(problem, *map(int, sys.argv[3:]))
    print(json.dumps({"megabytes": contestants.peak_megabytes(), **figures}))

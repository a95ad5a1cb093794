"""Times the Python package for ServiceTimes.cs. Each line of input names a case, and gets one number back."""

import argparse
import sys
import time
from pathlib import Path

import numpy

import biqa

parser = argparse.ArgumentParser()
parser.add_argument("--model")
parser.add_argument("--threads", type=int)
parser.add_argument("--fast", action="store_true")
options = parser.parse_args()


def seconds(image: biqa.ImageLike) -> float:
    start = time.perf_counter()
    model.assess(image)
    return time.perf_counter() - start


def photos_a_second(folder: Path) -> float:
    """Leaves out each thread's first photo, as the command's rate does."""
    times = [time.perf_counter() for result in model.assess_many(sorted(folder.iterdir())) if result.score is not None]
    return (len(times) - options.threads) / (times[-1] - times[options.threads - 1])


with biqa.Model(options.model, threads=options.threads, fast=options.fast) as model:
    for line in sys.stdin:
        case, rest = line.strip().split(" ", 1)
        if case == "array":
            width, path = rest.split(" ", 1)
            print(seconds(numpy.fromfile(path, numpy.uint8).reshape(-1, int(width), 3)), flush=True)
        else:
            print(seconds(Path(rest).read_bytes()) if case == "bytes" else photos_a_second(Path(rest)), flush=True)

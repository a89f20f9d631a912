"""A SimPy queue as a worker for `howsure run`. It is the model of `howsure sim queue`.

    howsure run --input interarrival=examples/data/desk.csv:gap \\
        --input service=examples/data/desk.csv:service --range 0,inf \\
        -- python3 examples/workers/simpy_queue.py --servers 2

`mean_wait` also serves as the model of `howsure.simulation` in Python.
"""

import argparse
import json
import sys
from collections.abc import Generator, Iterator, Mapping

import numpy as np
import numpy.typing as npt
import simpy


def draws(observations: npt.ArrayLike, rng: np.random.Generator) -> Iterator[float]:
    """Values drawn by inverse CDF from sorted observations, on a stream of their own."""
    values = np.asarray(observations)
    stream = np.random.default_rng(rng.integers(2**63))
    return iter(lambda: float(values[int(stream.random() * len(values))]), None)


def mean_wait(
    inputs: Mapping[str, npt.ArrayLike],
    rng: np.random.Generator,
    servers: int = 1,
    customers: int = 20,
) -> float:
    """The customers' mean wait, first come first served, in a queue that starts empty."""
    gaps = draws(inputs["interarrival"], rng)
    services = draws(inputs["service"], rng)
    env = simpy.Environment()
    desk = simpy.Resource(env, capacity=servers)
    waits: list[float] = []

    def customer(service: float) -> Generator[simpy.Event, None, None]:
        arrived = env.now
        with desk.request() as turn:
            yield turn
            waits.append(env.now - arrived)
            yield env.timeout(service)

    def arrivals() -> Generator[simpy.Event, None, None]:
        for _ in range(customers):
            yield env.timeout(next(gaps))
            # Drawn on arrival, so that a customer's service time does not depend on the queue.
            env.process(customer(next(services)))

    env.process(arrivals())
    env.run()
    return sum(waits) / customers


def main() -> None:
    parser = argparse.ArgumentParser(description="A SimPy queue as a worker for howsure run.")
    parser.add_argument("--servers", type=int, default=1)
    parser.add_argument("--customers", type=int, default=20)
    args = parser.parse_args()
    for line in sys.stdin:
        request = json.loads(line)
        rng = np.random.default_rng(request["seed"])
        print(mean_wait(request["inputs"], rng, args.servers, args.customers), flush=True)


if __name__ == "__main__":
    main()
